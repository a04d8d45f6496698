import { algorithmNamed, signatureAlgorithms } from "../signing/algorithms.js";
import type { SignerOptions } from "../signing/sign.js";
import type { Flags, Values } from "./command.js";

/** `corim sign` and `build` take these. */
export const signerFlags = {
  key: { short: "k", value: "FILE", describe: "the private key, as JWK, PEM or DER" },
  meta: {
    short: "m",
    value: "FILE",
    describe: 'a template that names the signer: {"signer": {"name": "ACME"}}',
  },
  cert: { short: "c", value: "FILE", describe: "the key's certificate, to be carried in x5chain" },
  intermediates: {
    value: "FILE",
    repeatable: true,
    describe: "the certificates between it and the trust anchor",
  },
  alg: {
    value: "TEXT",
    choices: signatureAlgorithms,
    describe: "the algorithm, where the key does not decide it",
  },
} as const satisfies Flags;

export function signerOptions({
  key,
  meta,
  cert,
  intermediates,
  alg,
}: Values<typeof signerFlags>): Partial<SignerOptions> {
  return {
    key,
    meta,
    cert,
    intermediates: intermediates.length > 0 ? intermediates : undefined,
    alg: alg ? algorithmNamed(alg).name : undefined,
  };
}
