import { fromHexOrBase64 } from "../../../core/bytes.js";
import { failure } from "../../../core/findings.js";
import { quote } from "../../../core/printable.js";
import { PCR_COUNT } from "../../event-log/banks.js";
import type { Attest } from "../attest.js";
import { type Pcr, paired } from "../pcrs.js";
import { readAnySignature } from "./binary.js";
import { attestIn, type QuoteForm, readField } from "./parts.js";

type Fields = Record<string, unknown>;

function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The evidence of the TPM attester of Confidential Containers: `{ak_public, tpm_quote: {message, signature, pcrs}}`. */
export const trusteeEvidence: QuoteForm = {
  origin: "in Trustee's JSON",
  recognises: ({ json }) => isObject(json) && isObject(json.tpm_quote),
  read({ json, file }) {
    const { ak_public: key, tpm_quote: fields, ...others } = json as Fields;
    const { message, signature, pcrs } = fields as Fields;
    const attest = attestIn(bytesIn(message, file, "tpm_quote.message"), file, "tpm_quote.message");
    const signed = bytesIn(signature, file, "tpm_quote.signature");
    return {
      attest,
      signature: readField(signed, file, "tpm_quote.signature", readAnySignature(signed)),
      pcrs: pcrs === undefined ? undefined : pcrsIn(pcrs, attest, file),
      publicKey: key === undefined ? undefined : bytesIn(key, file, "ak_public"),
      others: Object.keys(others)
        .slice(0, 8)
        .map((name) => `the field ${quote(name)} beside the quote`),
    };
  },
};

/** Rust writes bytes as a list of numbers, unless it is told otherwise. */
function bytesIn(value: unknown, file: string, path: string): Uint8Array {
  if (Array.isArray(value) && value.every((byte) => byte === (typeof byte === "number" && byte & 0xff)))
    return Uint8Array.from(value);
  const bytes = typeof value === "string" ? fromHexOrBase64(value) : undefined;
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
  const values = list.map((value, at) => bytesIn(value, file, `${path}[${at}]`));
  // The attester lists a whole bank, whichever PCRs of it were quoted.
  const isWholeBank = values.length === PCR_COUNT && new Set(selected.map(({ bank }) => bank)).size === 1;
  const quoted = isWholeBank ? selected.flatMap(({ index }) => values[index] ?? []) : values;
  return paired(selected, quoted, (message) => failure("wrong-length", message, { file, path }));
}
