import { pcrName } from "../event-log/banks.js";
import { listEvents } from "../event-log/listing.js";
import type { EvidenceFormat } from "../format.js";
import { spellSelection } from "./attest.js";
import { claimsOf, explainMismatch } from "./claims.js";
import { describeLonePart } from "./forms/binary.js";
import { formOf, type Quote, readQuote } from "./quote.js";
import { tpmMatching } from "./references.js";
import { bankSections, logSection, quoteSection } from "./sections.js";

export const tpmQuoteFormat: EvidenceFormat<Quote> = {
  name: "tpm-quote",
  description: "a TPM 2.0 quote",
  noun: "the quote",
  matching: tpmMatching,
  takesLog: true,
  recognises: (input) => formOf(input) !== undefined,
  describeNearMiss: ({ bytes }) => describeLonePart(bytes),
  read(input, { report }) {
    const form = formOf(input);
    return form && readQuote(input, form, report);
  },
  inspect: (quote) => ({
    kind: "tpm-quote",
    description: `a TPM 2.0 quote, ${quote.origin}`,
    sections: [
      quoteSection(quote),
      ...bankSections(quote.pcrs ?? [], "PCRs", pcrName),
      ...(quote.log ? [logSection(quote.log)] : []),
    ],
    ...(quote.log && { events: listEvents(quote.log, pcrName) }),
  }),
  authenticate: async (quote, trust) => (await import("./authenticate.js")).authenticateQuote(quote, trust),
  // Trustee's attester fills the nonce up to 64 bytes.
  nonce: ({ attest: { extraData } }) => ({
    field: "extraData",
    value: extraData,
    padded: extraData.length === 64,
  }),
  check({ attest: { selected }, log }, file, report) {
    if (selected.length === 0)
      report.error("empty", "the quote covers no PCR; quote some, from a bank that the TPM has", { file });
    const facts = {
      "Quoted PCRs": spellSelection(selected),
      ...(log && { "Event log": `${log.events.length} events; it replays to the quote` }),
    };
    return { facts };
  },
  claims: claimsOf,
  explain: explainMismatch,
};
