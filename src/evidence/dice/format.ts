import { Report } from "../../core/report.js";
import type { EvidenceFormat } from "../format.js";
import { claimsOf } from "./claims.js";
import { untypedClassIds } from "./class-id.js";
import { sectionsOf } from "./describe.js";
import { type DiceChain, isDiceChain, readChain, warnOfWrappedEvidence, withLinksOf } from "./read.js";

export const diceFormat: EvidenceFormat<DiceChain> = {
  name: "dice-chain",
  description: "a DICE certificate chain",
  noun: "the chain",
  matching: untypedClassIds,
  recognises: isDiceChain,
  read: (input, { report }) => readChain(input, report),
  inspect: (chain) => ({
    kind: "dice-chain",
    description:
      chain.links.length > 1 ? `a DICE chain of ${chain.links.length} certificates` : "a DICE certificate",
    sections: sectionsOf(chain),
  }),
  // Code for paths is loaded only when it is needed.
  authenticate: async (chain, trust) => (await import("./path.js")).authenticateChain(chain, trust),
  check({ links }, file, report) {
    warnOfWrappedEvidence(links, file, report);
    return {};
  },
  // `authenticate` has already reported what is wrong with any of these certificates.
  claims: (chain, _, authenticity) =>
    claimsOf(withLinksOf(authenticity?.path ?? [], chain, "", new Report())),
};
