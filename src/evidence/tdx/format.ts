import { toHex } from "../../core/bytes.js";
import { ccelRegisterName } from "../event-log/banks.js";
import { listEvents } from "../event-log/listing.js";
import { digestIn, firstDeparture, inLogOrder, isEvent } from "../event-log/reference.js";
import type { EvidenceFormat, Explanation, Mismatch } from "../format.js";
import { partsOfGuest } from "../parts.js";
import { tdxClaims } from "./claims.js";
import { describeAttributes, sectionsOf } from "./describe.js";
import { isSgxQuote, rtmrs } from "./quote.js";
import { isTdxEvidence, readTdxEvidence, type TdxEvidence } from "./read.js";
import { digestsFor } from "./references.js";

const [name, description] = ["tdx-quote", "an Intel TDX quote"];

export const tdxFormat: EvidenceFormat<TdxEvidence> = {
  name,
  description,
  noun: "the quote",
  takesLog: true,
  matching: {
    isRemark: isEvent,
    partsOf: (measurements) => partsOfGuest(measurements, (one) => digestsFor(one, "MRTD") !== undefined),
    // The firmware extends the RTMRs, so unknown firmware can give them any value.
    lacks: (measurements) =>
      measurements.some((one) => digestsFor(one, "MRTD"))
        ? undefined
        : 'it has no digests under the key "MRTD"',
  },
  recognises: isTdxEvidence,
  describeNearMiss: ({ bytes }) => (isSgxQuote(bytes) ? "the quote of an Intel SGX enclave" : undefined),
  read: (input, { report }) => readTdxEvidence(input, report),
  inspect: (evidence) => ({
    kind: name,
    description,
    sections: sectionsOf(evidence),
    ...(evidence.log && { events: listEvents(evidence.log, ccelRegisterName) }),
  }),
  authenticate: async ({ quote }, trust) =>
    (await import("./authenticate.js")).authenticateQuote(quote, trust),
  nonce: ({ quote }) => ({ field: "REPORTDATA", value: quote.body.REPORTDATA, padded: true }),
  check: ({ quote: { body } }) => ({
    facts: { Attributes: describeAttributes(body.TDATTRIBUTES), "TEE TCB SVN": toHex(body.TEE_TCB_SVN) },
  }),
  claims: tdxClaims,
  explain: departures,
};

function departures({ logged }: TdxEvidence, { expected }: Mismatch): Explanation[] {
  return inLogOrder(
    rtmrs.map((field, number) => {
      const register = logged.get(number);
      if (!register) return undefined;
      const wanted = digestIn(
        expected.flatMap((one) => digestsFor(one, field) ?? []),
        register.replayed.bank,
      );
      return wanted && firstDeparture(register, wanted, expected);
    }),
  );
}
