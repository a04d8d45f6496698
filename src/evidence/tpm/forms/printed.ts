import { fromHex } from "../../../core/bytes.js";
import { failure } from "../../../core/findings.js";
import { asText } from "../../../core/text.js";
import { banks } from "../../event-log/banks.js";
import type { Pcr } from "../pcrs.js";
import { readAnySignature } from "./binary.js";
import { attestIn, type QuoteForm, readField } from "./parts.js";

/** More than all banks take, even in UTF-16. */
const LARGEST = 256 * 1024;

/**
 * What `tpm2_quote` prints. It looks like YAML, but a YAML parser would take its values for numbers.
 * The PCRs are only there if the command was given `-o`.
 */
export const printedQuote: QuoteForm = {
  origin: "as tpm2_quote prints it",
  recognises: ({ bytes }) => bytes.length < LARGEST && /^quoted: *["']?ff544347/im.test(asText(bytes) ?? ""),
  read({ bytes, file }) {
    const fields = new Map<string, Uint8Array>();
    const pcrs: Pcr[] = [];
    let heading = "";
    for (const [at, line] of (asText(bytes) ?? "").split("\n").entries()) {
      const [name = "", text = ""] = line
        .split(":", 2)
        .map((part) => part.trim().replace(/^["']|["']$/g, ""));
      const isPcr = /^\d{1,2}$/.test(name);
      if (!isPcr && name !== "quoted" && name !== "sig") {
        if (name && !text) heading = name;
        continue;
      }
      const place = { file, line: at + 1 };
      const value = fromHex(text.replace(/^0x/i, ""));
      if (!value)
        throw failure(
          "invalid-value",
          "this value is not hex; the file is cut short or damaged, so get it again",
          place,
        );
      if (fields.has(name))
        throw failure("duplicate-key", `"${name}" is there twice; give one quote in a file`, place);
      const bank = banks.find((candidate) => plain(candidate.name) === plain(heading));
      if (!isPcr) fields.set(name, value);
      else if (bank) pcrs.push({ bank, index: Number(name), value });
      else throw failure("unknown-algorithm", "this PCR is in no known bank; quote the sha256 bank", place);
    }
    const signature = fields.get("sig");
    return {
      attest: attestIn(fields.get("quoted") ?? new Uint8Array(), file, "quoted"),
      signature: signature && readField(signature, file, "signature.sig", readAnySignature(signature)),
      pcrs: pcrs.length > 0 ? pcrs : undefined,
    };
  },
};

function plain(name: string): string {
  return name.replace(/[-_]/g, "");
}
