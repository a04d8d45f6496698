import { Major } from "../cbor/value.js";
import { fromBase64, utf8Text } from "../core/bytes.js";
import { valuesByKey } from "../formats/kinds.js";
import type { EvidenceInput } from "./format.js";
import { bytesIn, membersOf } from "./json.js";

/** What Linux's configfs-tsm gives a confidential guest, as Veraison's ratsd wraps it in CBOR or JSON. */
export interface TsmReport {
  /** Such as `sev_guest` or `tdx_guest`. */
  readonly provider: string;
  /** The report or quote. Missing where it cannot be decoded. */
  readonly outblob?: Uint8Array;
  /** For SEV-SNP, the host's table of certificates. */
  readonly auxblob?: Uint8Array;
}

export function tsmReportIn({ json, document }: EvidenceInput): TsmReport | undefined {
  if (json !== undefined) {
    const { provider, outblob, auxblob } = membersOf(insideRatsdToken(json) ?? json);
    if (typeof provider !== "string") return undefined;
    return { provider: provider.trim(), outblob: bytesIn(outblob), auxblob: bytesIn(auxblob) };
  }
  if (document?.reader.major !== Major.map || document.kind) return undefined;
  const values = valuesByKey(document.reader);
  const provider = values.get("provider");
  if (provider?.major !== Major.text) return undefined;
  const [outblob, auxblob] = ["outblob", "auxblob"].map((name) => {
    const value = values.get(name);
    return value?.major === Major.bytes ? value.bytes() : undefined;
  });
  return { provider: provider.text().trim(), outblob, auxblob };
}

/** The token's `cmw` is a collection of records, each a media type and a value. */
function insideRatsdToken(token: unknown): unknown {
  const record = membersOf(embeddedJson(membersOf(token).cmw))["tsm-report"];
  return Array.isArray(record) ? embeddedJson(record[1]) : undefined;
}

function embeddedJson(text: unknown): unknown {
  const bytes = typeof text === "string" ? fromBase64(text) : undefined;
  try {
    return bytes && JSON.parse(utf8Text(bytes));
  } catch {
    return undefined;
  }
}
