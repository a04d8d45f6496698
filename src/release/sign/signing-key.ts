import { findAwaited } from "../../core/awaited.js";
import { fromHexOrBase64 } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { type Input, type InputRules, readInput, readKeyInput } from "../../core/input.js";
import { isTokenUri } from "../../core/private-key.js";
import type { Report } from "../../core/report.js";
import { asText } from "../../core/text.js";
import { signData } from "../../node/signatures.js";
import type { Algorithm, SignatureAlgorithm } from "../../signing/keys/algorithms.js";
import { fromDerSignature } from "../../signing/keys/ecdsa-signature.js";
import { type Key, readKey } from "../../signing/keys/keys.js";
import type { Passphrase } from "../../signing/keys/passphrase.js";
import { type Sign, schemeOf, signatureHolds } from "../../signing/keys/signature-scheme.js";
import { isCryptoKey, openCryptoKey } from "./crypto-key.js";

/**
 * Signs `data` with a key that is kept elsewhere. The data is not hashed beforehand. An ECDSA signature may be returned
 * raw or in DER.
 */
export type SignFunction<Name extends string = SignatureAlgorithm> = (
  data: Uint8Array,
  algorithm: Name,
) => Uint8Array | Promise<Uint8Array>;

/**
 * Says which key signs. With `signer`, `signature` or `prepare`, no private key is needed: a public `key` or a `cert`
 * is enough.
 */
export interface SigningKeyOptions<Name extends string = SignatureAlgorithm> {
  /**
   * The private key, as JWK, PEM, DER or PKCS #12, `env:NAME` for a variable that holds it, or the `pkcs11:` URI of
   * one.
   */
  key?: Input;
  /** The passphrase of an encrypted key, or a token's PIN. A function is called only if one is needed. */
  passphrase?: Passphrase;
  /** The module to load for a `pkcs11:` URI that names none. */
  pkcs11Module?: string;
  /**
   * The key's certificate, to be included with the signature. By default it is taken from the PKCS #12 file or the
   * token, if there is one.
   */
  cert?: Input;
  /** The key id to write. The default is the JWK's own. It also selects the key from a JWK Set. */
  kid?: string | Uint8Array;
  /** A function that signs, in place of a private key. Its signature is verified before it is used. */
  signer?: SignFunction<Name>;
  /** A signature that was made elsewhere, over the bytes of `prepare`. */
  signature?: Input;
  /** Returns the bytes to be signed, in place of a signed file. */
  prepare?: boolean;
}

export interface SigningKey<Name extends string = SignatureAlgorithm> extends Key {
  /** Missing with `prepare`. */
  readonly sign?: Sign<Name>;
  /** The error to throw if a signature that it made does not verify. */
  mismatch(algorithm: Algorithm<Name>): Error;
}

export async function loadSigningKey<Name extends string = SignatureAlgorithm>(
  options: SigningKeyOptions<Name>,
  report: Report,
): Promise<SigningKey<Name>> {
  const { key: given, cert, signer, signature, prepare } = options;
  const ways = [signer, signature, prepare || undefined].filter((way) => way !== undefined).length;
  if (ways > 1) throw failure("usage", "--prepare and --signature are two steps; give one of them");
  const source = given ?? (ways > 0 ? cert : undefined);
  if (source === undefined) {
    throw failure(
      "usage",
      ways > 0
        ? "give the signer's certificate as --cert, or its public key as --key"
        : "--key is missing: give the private key",
    );
  }
  const key = await openKey(source, options, report, "signing");
  const { file, privateKey } = key;
  const wrong =
    (message: string): (() => Error) =>
    () =>
      failure("key-invalid", message, { file });

  if (prepare) return { ...key, sign: undefined, mismatch: wrong("no signature was asked for") };
  if (signer)
    return {
      ...key,
      sign: (data, { name }) => signer(data, name),
      mismatch: wrong("the signer's signature does not match this key; give the key that it signs with"),
    };
  if (signature !== undefined) {
    const content = readInput(signature, report);
    const text = asText(content.bytes)?.trim();
    const pss = ", as RSA-PSS with a salt as long as the digest";
    const message = `this signature does not match the key in ${file}; sign the bytes of --prepare, made from the same files and flags`;
    return {
      ...key,
      sign: () => (text && fromHexOrBase64(text)) || content.bytes,
      mismatch: ({ family, padding }) =>
        failure("signature-invalid", family === "RSA" && !padding ? message + pss : message, {
          file: content.file,
        }),
    };
  }
  if (key.sign)
    return {
      ...key,
      mismatch: wrong(
        "the token's private key does not belong to its public key or to --cert; check the URI",
      ),
    };
  if (!privateKey) {
    throw failure(
      "wrong-kind",
      "this is a public key or a certificate; the private key is needed here, or --prepare",
      { file },
    );
  }
  const mismatch = wrong("the parts of this key do not belong together; export it again");
  const sign: Sign = (data, algorithm) => {
    try {
      return signData(schemeOf(algorithm), privateKey, data);
    } catch {
      throw mismatch();
    }
  };
  return { ...key, sign, mismatch };
}

/**
 * Signs, and verifies the result. An ECDSA signature is returned as r and s, not in DER. With `prepare` it returns
 * nothing.
 */
export async function signatureBy<Name extends string>(
  key: SigningKey<Name>,
  algorithm: Algorithm<Name>,
  data: Uint8Array,
): Promise<Uint8Array | undefined> {
  if (!key.sign) return undefined;
  // A signer gets a copy, so that what is verified is what was asked for.
  const made = new Uint8Array(await key.sign(Uint8Array.from(data), algorithm));
  const signature = await findAwaited(
    [made, fromDerSignature(made, key.publicKey)],
    (candidate) => candidate && signatureHolds(data, candidate, schemeOf(algorithm), key.publicKey),
  );
  if (!signature) throw key.mismatch(algorithm);
  return signature;
}

/** Opens a key file, a PKCS #11 URI or a CryptoKey. The last two come with their own `sign`. */
export async function openKey(
  source: Input | CryptoKey,
  options: Omit<SigningKeyOptions, "signer">,
  rules: InputRules,
  use: "signing" | "public part" = "public part",
): Promise<Key & { sign?: Sign }> {
  const { cert, passphrase, pkcs11Module, kid } = options;
  if (isCryptoKey(source)) return openCryptoKey(source);
  if (typeof source !== "string" || !isTokenUri(source)) {
    return readKey(readKeyInput(source, rules), { passphrase, kid: kid && Buffer.from(kid).toString() });
  }
  const publicPart =
    cert === undefined ? undefined : (): Promise<Key> => readKey(readInput(cert, rules), { passphrase });
  return (await import("../../node/pkcs11/token.js")).tokenKey(source, {
    passphrase,
    pkcs11Module,
    publicPart,
    publicOnly: use === "public part",
    outputs: rules.outputs,
  });
}
