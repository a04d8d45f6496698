import { fromBase64, toBase64 } from "./bytes.js";

export interface PemBlock {
  label: string;
  /** Missing where the block is cut short, or its body is not base64. */
  der: Uint8Array | undefined;
}

/** Every block in the text. RFC 7468 allows any text between blocks. */
export function pemBlocks(text: string): PemBlock[] {
  return text
    .split("-----BEGIN ")
    .slice(1)
    .map((block) => {
      const [label = "", body = "", end] = block.split("-----", 3);
      return { label, der: end === `END ${label}` ? fromBase64(body) : undefined };
    });
}

export function toPem(label: string, der: Uint8Array): string {
  const lines = toBase64(der).match(/.{1,64}/g) ?? [];
  return [`-----BEGIN ${label}-----`, ...lines, `-----END ${label}-----`].join("\n");
}
