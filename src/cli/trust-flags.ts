import type { VerifyOptions } from "../manifest/verify.js";
import { algorithmNamed, signatureAlgorithms } from "../signing/keys/algorithms.js";
import { crlPolicies, type TrustOptions } from "../signing/trust/trust.js";
import type { FlagTable, FlagValues } from "./command.js";
import { timeIn } from "./flag-values.js";
import { passphraseFlag, passphraseOf } from "./passphrase.js";

/** The flags that say which signers are trusted, and at what time. */
export const signerTrustFlags = {
  key: {
    short: "k",
    value: "FILE",
    describe:
      "the signer's key, as JWK, JWK Set, PEM or DER, or env:NAME; of a certificate, only the key counts",
  },
  "trust-anchors": {
    value: "FILE",
    repeatable: true,
    describe: "CA certificates, a CoTS store, or a folder of them",
  },
  "store-name": { value: "TEXT", repeatable: true, describe: "the name of a CoTS store that may be used" },
  crl: { value: "FILE", repeatable: true, describe: "a CRL in PEM or DER, or a folder of them" },
  "crl-policy": {
    value: "TEXT",
    choices: crlPolicies,
    describe: "whether a missing CRL fails; strict by default",
  },
  intermediates: {
    value: "FILE",
    repeatable: true,
    describe: "CA certificates that the signature does not carry",
  },
  "timestamp-anchors": {
    value: "FILE",
    repeatable: true,
    describe: "the roots of time-stamping authorities; the signer is then judged at the stamped time",
  },
  signer: {
    value: "TEXT",
    repeatable: true,
    describe: "the common name or whole subject of a certificate that must have signed",
  },
  "min-signers": {
    value: "NUMBER",
    describe: "how many different trusted keys must have signed; 1 by default",
  },
  at: { value: "TEXT", describe: "the time at which dates are judged; now by default" },
  ...passphraseFlag,
} as const satisfies FlagTable;

/** The same, with the flags that only a COSE signature needs. */
export const trustFlags = {
  ...signerTrustFlags,
  alg: {
    value: "TEXT",
    choices: signatureAlgorithms,
    describe: "the algorithm to accept, if the header's is unprotected or does not fit the key's curve",
  },
  payload: { value: "FILE", describe: "the manifest, for a detached signature or a hash envelope" },
  "allow-expired": { describe: "accept a manifest or signature that has expired, with a warning" },
} as const satisfies FlagTable;

export function signerTrustOptions(
  values: FlagValues<typeof signerTrustFlags>,
): TrustOptions & { at?: Date } {
  const { key, crl: crls, intermediates, signer, "min-signers": minSigners, at } = values;
  return {
    key,
    trustAnchors: values["trust-anchors"],
    storeNames: values["store-name"],
    crls,
    crlPolicy: values["crl-policy"] as TrustOptions["crlPolicy"],
    intermediates,
    timestampAnchors: values["timestamp-anchors"],
    signer,
    minSigners: minSigners === undefined ? undefined : Number(minSigners),
    at: timeIn(at),
    passphrase: passphraseOf(values),
  };
}

export function trustOptions(values: FlagValues<typeof trustFlags>): VerifyOptions {
  const { alg, payload } = values;
  return {
    ...signerTrustOptions(values),
    alg: alg === undefined ? undefined : algorithmNamed(alg).name,
    payload,
    allowExpired: values["allow-expired"],
  };
}
