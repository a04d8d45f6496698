import { fromHex } from "../core/bytes.js";
import { failure } from "../core/findings.js";
import type { SignCoswidOptions } from "../release/sign/sign.js";
import type { SigningKeyOptions } from "../release/sign/signing-key.js";
import { algorithmNamed, signatureAlgorithms } from "../signing/keys/algorithms.js";
import type { FlagTable, FlagValues } from "./command.js";
import { passphraseFlag, passphraseOf } from "./passphrase.js";
import { quoted } from "./terminal.js";

export const pkcs11ModuleFlag = {
  "pkcs11-module": {
    value: "FILE",
    setting: true,
    describe: "the PKCS #11 module, if the key's pkcs11: URI names none",
  },
} as const satisfies FlagTable;

/** The flags that choose the signing key, for COSE and XML alike. */
export const keyFlags = {
  key: {
    short: "k",
    value: "FILE",
    describe: "the private key, as JWK, PEM, DER or PKCS #12; env:NAME; or a pkcs11: URI",
  },
  cert: { short: "c", value: "FILE", describe: "the key's certificate, to be carried in x5chain" },
  intermediates: {
    value: "FILE",
    repeatable: true,
    describe: "the CA certificates between --cert and the trust anchor",
  },
  kid: { value: "TEXT", describe: "the key id, as text or hex:00ff; the JWK's own by default" },
  prepare: {
    value: "FILE",
    writes: true,
    describe: "write the bytes for another tool to sign; needs only --cert or a public key",
  },
  signature: { value: "FILE", describe: "attach a signature, raw or DER, of the bytes that --prepare wrote" },
  ...passphraseFlag,
  ...pkcs11ModuleFlag,
} as const satisfies FlagTable;

/** `sign` and `build` take these. */
export const signerFlags = {
  ...keyFlags,
  meta: {
    short: "m",
    value: "FILE",
    describe: 'a template that names the signer: {"signer": {"name": "ACME"}}',
  },
  alg: {
    value: "TEXT",
    choices: signatureAlgorithms,
    describe: "the algorithm, where the key does not decide it",
  },
  cwt: { describe: "write the signer's name and period as CWT claims too" },
  detached: { describe: "leave the payload out; verify then needs --payload" },
  "hash-envelope": { describe: "sign the payload's digest; verify then needs --payload" },
} as const satisfies FlagTable;

/** A flag that was not given becomes `undefined`, so that the release file's value applies. */
export function keyOptions(
  values: FlagValues<typeof keyFlags>,
): Pick<SignCoswidOptions, "intermediates"> & Omit<SigningKeyOptions, "signer"> {
  const { key, cert, intermediates, kid, signature } = values;
  return {
    key,
    cert,
    intermediates: intermediates.length > 0 ? intermediates : undefined,
    kid: kid === undefined ? undefined : keyId(kid),
    prepare: values.prepare === undefined ? undefined : true,
    signature,
    passphrase: passphraseOf(values),
    pkcs11Module: values["pkcs11-module"],
  };
}

export function signerOptions(values: FlagValues<typeof signerFlags>): SignCoswidOptions {
  const { meta, alg } = values;
  return {
    ...keyOptions(values),
    meta,
    alg: alg ? algorithmNamed(alg).name : undefined,
    cwt: values.cwt || undefined,
    detached: values.detached || undefined,
    hashEnvelope: values["hash-envelope"] || undefined,
  };
}

function keyId(text: string): string | Uint8Array {
  const id = text.startsWith("hex:") ? fromHex(text.slice(4)) : text;
  if (!id) throw failure("usage", "after hex:, --kid needs pairs of hex digits");
  return id;
}

export function preparedLine(file: string, algorithm: string | undefined): string {
  return `>> prepared ${quoted(file)}; sign it with ${algorithm}, then run this again with --signature in place of --prepare`;
}
