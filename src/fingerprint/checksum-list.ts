import { asBuffer } from "../core/bytes.js";
import type { Fingerprint } from "./fingerprint.js";

const escapes: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };

/** The list that `sha256sum` prints; with several algorithms, that of `sha256sum --tag`, which names them. */
export function checksumList(fingerprints: readonly Fingerprint[]): Buffer {
  const tagged = fingerprints.some(({ algorithm }) => algorithm !== fingerprints[0]?.algorithm);
  const lines = fingerprints.map(({ fileBytes, algorithm, digest }) => {
    // Latin-1 carries every byte of a name through unchanged.
    const name = asBuffer(fileBytes).toString("latin1");
    const escaped = name.replace(/[\\\n\r]/g, (character) => escapes[character] as string);
    const line = tagged
      ? `${algorithm.replace("sha-", "SHA")} (${escaped}) = ${digest}`
      : `${digest}  ${escaped}`;
    return `${escaped === name ? "" : "\\"}${line}\n`;
  });
  return Buffer.from(lines.join(""), "latin1");
}
