import type { EvidenceFormat } from "../format.js";
import { keyName } from "../parts.js";
import { claimsOfReports } from "./claims.js";
import { reportSections } from "./describe.js";
import { holdsReports, readReports, type SpdmReports } from "./reports.js";
import { explainBlocks, referencesIn } from "./rims.js";
import { startsWithResponse } from "./transcript.js";

export const spdmFormat: EvidenceFormat<SpdmReports> = {
  name: "spdm-measurements",
  description: "signed SPDM measurements",
  noun: "the report",
  matching: { partsOf: (measurements) => measurements.map(keyName) },
  recognises: holdsReports,
  describeNearMiss: ({ bytes }) =>
    startsWithResponse(bytes)
      ? "an SPDM MEASUREMENTS response without the request, which its signature covers too"
      : undefined,
  read: (input, { report }) => readReports(input, report),
  inspect(reports) {
    const [{ nvidia }, ...others] = reports.devices;
    const one = nvidia ? `an NVIDIA ${nvidia.device}` : "a device";
    return {
      kind: "spdm-measurements",
      description: `signed SPDM measurements of ${others.length > 0 ? `${others.length + 1} devices` : one}`,
      sections: reportSections(reports),
    };
  },
  // Code for signatures is loaded only when it is needed.
  authenticate: async (reports, trust) =>
    (await import("./signature.js")).authenticateReports(reports, trust),
  nonce: ({ devices }) => ({ field: "the request's nonce", value: devices[0].challenge, padded: true }),
  claims: claimsOfReports,
  referencesIn,
  explain: ({ devices }, { differences }) => (devices[0].nvidia ? explainBlocks(differences) : []),
};
