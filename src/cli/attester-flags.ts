import type { AttesterOptions } from "../appraise/authenticity.js";
import { failure } from "../core/findings.js";
import type { FlagTable, FlagValues } from "./command.js";

export const logFlag = {
  log: { value: "FILE", describe: "the event log that goes with the evidence" },
} as const satisfies FlagTable;

/** For a command that authenticates evidence. It has `--at` too. */
export const attesterFlags = {
  ...logFlag,
  "attester-anchors": { value: "FILE", repeatable: true, describe: "the roots of the hardware's vendor" },
  "attester-certs": {
    value: "FILE",
    repeatable: true,
    describe: "certificates that the evidence does not carry, such as a VCEK",
  },
  "attester-key": { value: "FILE", describe: "the attestation key itself, or a certificate of it" },
  nonce: { value: "TEXT", describe: "the challenge that the evidence must answer, in hex" },
  "evidence-kind": { value: "TEXT", describe: "accept only this format of evidence, such as tpm-quote" },
  "unverified-evidence": { describe: "use the values although nothing proves where they came from" },
} as const satisfies FlagTable;

/** For a command that compares evidence with manifests. */
export const appraisalFlags = {
  complete: { describe: "fail if the evidence lacks an environment of the reference values" },
  "base-rules": { describe: "apply the draft's rules alone where a profile is not known" },
} as const satisfies FlagTable;

/** `others` are the command's other input files. */
export function attesterOptions(
  values: FlagValues<typeof attesterFlags>,
  others: readonly string[],
): AttesterOptions {
  const { log, nonce, "attester-anchors": attesterAnchors, "attester-certs": attesterCerts } = values;
  const attesterKey = values["attester-key"];
  const files = [...others, log, attesterKey, ...attesterAnchors, ...attesterCerts];
  if (files.filter((name) => name === "-").length > 1) {
    throw failure("usage", "standard input can be read only once; name a file for the others");
  }
  const { "unverified-evidence": unverifiedEvidence, "evidence-kind": evidenceKind } = values;
  return { log, attesterAnchors, attesterCerts, attesterKey, nonce, unverifiedEvidence, evidenceKind };
}
