import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import type { EvidenceFormat } from "../format.js";
import { claimsOf, psaMatching } from "./claims.js";
import { formOfClaims, formOfToken, type ReadPsaToken, readToken } from "./read.js";
import { lifecycleState } from "./token.js";

export const psaFormat: EvidenceFormat<ReadPsaToken> = {
  name: "psa-token",
  description: "a PSA token",
  noun: "the token",
  matching: psaMatching,
  recognises: ({ document }) => formOfToken(document) !== undefined,
  describeNearMiss: ({ document }) =>
    formOfClaims(document?.reader) && "the claims of a PSA token, without its signature",
  read: ({ document, file }, options) => document && readToken(document, file, options),
  inspect: ({ message }) => ({
    kind: "psa-token",
    description: "a PSA attestation token (COSE_Sign1)",
    message,
  }),
  // Code for signatures is loaded only when it is needed.
  authenticate: async (token, trust) => (await import("./signature.js")).authenticateToken(token, trust),
  nonce: ({ model }) => ({ field: "psa-nonce", value: model["psa-nonce"] }),
  check: (token, file, report) => ({ lifecycle: checkLifecycle(token, file, report) }),
  claims: ({ model }) => claimsOf(model),
  reasonsOfServer: async (token, server, stored, file) =>
    (await import("./veraison.js")).reasonsAgainstToken(token, stored(server.psaProfile), server, file),
};

/** RFC 9783 lets a verifier trust a token in two states only. */
function checkLifecycle({ model }: ReadPsaToken, file: string, report: Report): string {
  const claim = model["psa-security-lifecycle"];
  const state = lifecycleState(claim);
  const fact = `the security lifecycle is ${quote(state)} (0x${claim.toString(16).padStart(4, "0")}), not "secured"`;
  const place = { file, path: "psa-security-lifecycle" };
  if (state === "non-psa-rot-debug") {
    report.warning("no-match", `${fact}: all outside the PSA root of trust is open to debugging`, place);
  } else if (state !== "secured") {
    report.error(
      "no-match",
      `${fact}, so no verifier may trust this token; take one from a secured device`,
      place,
    );
  }
  return state;
}
