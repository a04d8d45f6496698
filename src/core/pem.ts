import { fromBase64, toBase64 } from "./bytes.js";
import { watchMemory } from "./memory.js";

const BEGIN = "-----BEGIN ";

export interface PemBlock {
  label: string;
  /** Missing where the block is cut short, or its body is not base64. */
  der: Uint8Array | undefined;
}

/** Every block in the text. RFC 7468 allows any text between blocks. */
export function pemBlocks(text: string): PemBlock[] {
  const blocks: PemBlock[] = [];
  for (let start = text.indexOf(BEGIN); start >= 0; ) {
    watchMemory();
    const next = text.indexOf(BEGIN, start + BEGIN.length);
    const block = text.slice(start + BEGIN.length, next < 0 ? undefined : next);
    const [label = "", body = "", end] = block.split("-----", 3);
    blocks.push({ label, der: end === `END ${label}` ? fromBase64(body) : undefined });
    start = next;
  }
  return blocks;
}

export function toPem(label: string, der: Uint8Array): string {
  const lines = toBase64(der).match(/.{1,64}/g) ?? [];
  return [`-----BEGIN ${label}-----`, ...lines, `-----END ${label}-----`].join("\n");
}
