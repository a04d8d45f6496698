import type { WithFindings } from "../core/report.js";
import type { CoswidTagOption } from "../formats/coswid/cbor-tag.js";
import type { KeyFormat } from "../release/sign/key-files.js";
import * as keys from "../release/sign/key-files.js";
import type { SignCoswidOptions, Signed, SignOptions } from "../release/sign/sign.js";
import * as cose from "../release/sign/sign.js";
import type { SignAgainOptions } from "../release/sign/sign-again.js";
import type { SignedSwid, SignSwidOptions } from "../release/sign/sign-swid.js";
import * as swid from "../release/sign/sign-swid.js";
import type { SigningKeyOptions } from "../release/sign/signing-key.js";
import type { SignatureAlgorithm } from "../signing/keys/algorithms.js";
import { call } from "./arguments/call.js";
import { key as anyKey, file } from "./arguments/inputs.js";
import { common, passphrase, target } from "./arguments/shared-options.js";
import { coseSigning, signingKeyRows } from "./arguments/signing-options.js";
import { flag, listOf, oneOf, optionsOf, text } from "./arguments/values.js";
import type { Accepted, FileInput, KeyInput } from "./inputs.js";

export interface GenerateKeyOptions {
  /** ES256 unless given. */
  alg?: SignatureAlgorithm;
  /** `jwk` unless given. */
  format?: KeyFormat;
}

export interface PublicKeyOptions extends Pick<SigningKeyOptions, "passphrase" | "pkcs11Module"> {
  /** `jwk` unless given. */
  format?: KeyFormat;
}

const keyFormat = oneOf(["jwk", "pem", "der"]);
const generateOptions = optionsOf<GenerateKeyOptions>({ alg: text, format: keyFormat });
const publicOptions = optionsOf<PublicKeyOptions>({ format: keyFormat, passphrase, pkcs11Module: text });
const again = { replace: flag, addSigner: flag, payload: file };
const corimOptions = optionsOf<SignOptions>({ ...coseSigning, ...again, target });
const coswidOptions = optionsOf<SignCoswidOptions & SignAgainOptions & CoswidTagOption>({
  ...coseSigning,
  ...again,
  tagged: flag,
});
const swidOptions = optionsOf<SignSwidOptions>({
  ...common,
  ...signingKeyRows,
  format: text,
  intermediates: listOf(file),
  alg: text,
  c14n: text,
  reference: text,
});

/**
 * Makes a private key. PEM and DER are PKCS #8.
 *
 * @example
 * ```ts
 * import { generateKey } from "corimkit";
 *
 * const { bytes } = await generateKey({ alg: "ES384", format: "pem" });
 * console.log(bytes.length);
 * ```
 */
export function generateKey(options?: GenerateKeyOptions): Promise<{ bytes: Uint8Array }> {
  return call(keys.generateKey, { options }, [generateOptions]);
}

/**
 * Returns the public part of a key or a certificate. PEM and DER are SubjectPublicKeyInfo.
 *
 * @example
 * ```ts
 * import { publicKey } from "corimkit";
 *
 * const { bytes } = await publicKey("key.jwk", { format: "pem" });
 * console.log(new TextDecoder().decode(bytes));
 * ```
 */
export function publicKey(key: KeyInput, options?: PublicKeyOptions): Promise<{ bytes: Uint8Array }> {
  return call(keys.publicKey, { key, options }, [anyKey, publicOptions]);
}

/**
 * Signs an unsigned CoRIM, which becomes the payload of a COSE_Sign1 message byte for byte. With `replace` or
 * `addSigner`, it signs the payload of a signed one.
 *
 * @example
 * ```ts
 * import { signCorim } from "corimkit";
 *
 * const meta = { signer: { name: "Example Ltd." } };
 * const { bytes, algorithm } = await signCorim("corim.cbor", { key: "key.jwk", meta });
 * console.log(bytes.length, algorithm);
 * ```
 */
export function signCorim(corim: FileInput, options: Accepted<SignOptions>): Promise<WithFindings<Signed>> {
  return call(cose.signCorim, { corim, options }, [file, corimOptions]);
}

/**
 * Signs an unsigned CoSWID, as section 7 of RFC 9393 describes.
 *
 * @example
 * ```ts
 * import { signCoswid } from "corimkit";
 *
 * const { bytes, algorithm } = await signCoswid("coswid.cbor", { key: "key.jwk" });
 * console.log(bytes.length, algorithm);
 * ```
 */
export function signCoswid(
  coswid: FileInput,
  options: Accepted<SignCoswidOptions & SignAgainOptions & CoswidTagOption>,
): Promise<WithFindings<Signed>> {
  return call(cose.signCoswid, { coswid, options }, [file, coswidOptions]);
}

/**
 * Signs the SWID tags in an XML file as they are.
 *
 * @example
 * ```ts
 * import { signSwid } from "corimkit";
 *
 * const { bytes } = await signSwid("tag.swidtag", { key: "key.jwk" });
 * console.log(new TextDecoder().decode(bytes));
 * ```
 */
export function signSwid(
  input: FileInput,
  options: Accepted<SignSwidOptions>,
): Promise<WithFindings<SignedSwid>> {
  return call(swid.signSwid, { input, options }, [file, swidOptions]);
}
