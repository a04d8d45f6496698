import { describeTcb } from "../../formats/profiles/snp-tcb.js";
import type { EvidenceFormat } from "../format.js";
import { partsOfGuest } from "../parts.js";
import { snpClaims } from "./claims.js";
import { describePolicy, sectionsOf } from "./describe.js";
import { isSnpEvidence, readSnpEvidence, type SnpEvidence } from "./read.js";
import { isLaunchMeasurement, restateForSnp } from "./references.js";

const [name, description] = ["snp-report", "an AMD SEV-SNP report"];

export const snpFormat: EvidenceFormat<SnpEvidence> = {
  name,
  description,
  noun: "the report",
  matching: {
    restate: restateForSnp,
    partsOf: (measurements) => partsOfGuest(measurements, isLaunchMeasurement),
    // Every guest on a patched host would meet a triple that has only the TCB.
    lacks: (measurements) =>
      measurements.some(isLaunchMeasurement)
        ? undefined
        : "it has no launch measurement (digests under key 641)",
  },
  recognises: isSnpEvidence,
  read: readSnpEvidence,
  inspect: (evidence) => ({ kind: name, description, sections: sectionsOf(evidence) }),
  authenticate: async (evidence, trust) =>
    (await import("./authenticate.js")).authenticateReport(evidence, trust),
  nonce: ({ report }) => ({ field: "REPORT_DATA", value: report.reportData, padded: true }),
  check: ({ report }) => ({
    facts: {
      Policy: describePolicy(report.policy),
      TCB: describeTcb(report.reportedTcb, report.layout),
    },
  }),
  claims: ({ report }, setting) => snpClaims(report, setting),
};
