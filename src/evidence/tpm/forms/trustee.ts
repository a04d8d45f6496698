import { failure } from "../../../core/findings.js";
import { quote } from "../../../core/printable.js";
import { isMapping } from "../../../schema/syntax/node.js";
import { PCR_COUNT } from "../../event-log/banks.js";
import { bytesIn, membersOf } from "../../json.js";
import type { Attest } from "../attest.js";
import { type Pcr, paired } from "../pcrs.js";
import { readAnySignature } from "./binary.js";
import { attestIn, type QuoteForm, readField } from "./parts.js";

/** The evidence of the TPM attester of Confidential Containers: `{ak_public, tpm_quote: {message, signature, pcrs}}`. */
export const trusteeEvidence: QuoteForm = {
  origin: "in Trustee's JSON",
  recognises: ({ json }) => isMapping(membersOf(json).tpm_quote),
  read({ json, file }) {
    const { ak_public: key, tpm_quote: fields, ...others } = membersOf(json);
    const { message, signature, pcrs } = membersOf(fields);
    const attest = attestIn(requireBytes(message, file, "tpm_quote.message"), file, "tpm_quote.message");
    const signed = requireBytes(signature, file, "tpm_quote.signature");
    return {
      attest,
      signature: readField(signed, file, "tpm_quote.signature", readAnySignature(signed)),
      pcrs: pcrs === undefined ? undefined : pcrsIn(pcrs, attest, file),
      publicKey: key === undefined ? undefined : requireBytes(key, file, "ak_public"),
      others: Object.keys(others)
        .slice(0, 8)
        .map((name) => `the field ${quote(name)} beside the quote`),
    };
  },
};

function requireBytes(value: unknown, file: string, path: string): Uint8Array {
  const bytes = bytesIn(value);
  if (bytes) return bytes;
  const [code, fault] =
    value === undefined
      ? (["missing-key", "is missing"] as const)
      : (["wrong-type", "is neither base64 nor hex"] as const);
  throw failure(code, `this ${fault}; get the evidence again`, { file, path });
}

function pcrsIn(list: unknown, { selected }: Attest, file: string): Pcr[] {
  const path = "tpm_quote.pcrs";
  if (!Array.isArray(list))
    throw failure("wrong-type", "this is no list of values; get the evidence again", { file, path });
  const values = list.map((value, at) => requireBytes(value, file, `${path}[${at}]`));
  // The attester lists a whole bank, whichever PCRs of it were quoted.
  const isWholeBank = values.length === PCR_COUNT && new Set(selected.map(({ bank }) => bank)).size === 1;
  const quoted = isWholeBank ? selected.flatMap(({ index }) => values[index] ?? []) : values;
  return paired(selected, quoted, (message) => failure("wrong-length", message, { file, path }));
}
