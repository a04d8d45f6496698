import { latin1Text, utf8Bytes } from "../core/bytes.js";
import type { Fingerprint } from "./fingerprint.js";

type Named = Pick<Fingerprint, "file" | "fileBytes" | "member" | "memberBytes">;

const escapes: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };
/** Anything but printable ASCII, and the backslash. */
const needsCare = /[^ -[\]-~]/;

/** The list that `sha256sum` prints; with several algorithms, that of `sha256sum --tag`, which names them. */
export function checksumList(
  fingerprints: readonly (Named & Pick<Fingerprint, "algorithm" | "digest">)[],
): Buffer {
  const tagged = fingerprints.some(({ algorithm }) => algorithm !== fingerprints[0]?.algorithm);
  return listOf(fingerprints, ({ algorithm, digest }, name) =>
    tagged ? `${algorithm.replace("sha-", "SHA")} (${name}) = ${digest}` : `${digest}  ${name}`,
  );
}

/** A list in the same form, with the state of each file's original fingerprint in place of a digest. */
export function originalList(fingerprints: readonly Fingerprint[]): Buffer {
  const files = fingerprints.filter(
    ({ fileBytes }, index) => fileBytes !== fingerprints[index - 1]?.fileBytes,
  );
  return listOf(files, ({ original }, name) => `${original}  ${name}`);
}

function listOf<T extends Named>(entries: readonly T[], line: (entry: T, name: string) => string): Buffer {
  const lines = entries.map((entry) => {
    const { file, fileBytes, member, memberBytes } = entry;
    const text = member === undefined ? file : `${file}#${member}`;
    if (!needsCare.test(text)) return `${line(entry, text)}\n`;
    // Latin-1 carries every byte of a name through unchanged.
    const name =
      latin1Text(fileBytes) +
      (member === undefined ? "" : `#${latin1Text(memberBytes ?? utf8Bytes(member))}`);
    const escaped = name.replace(/[\\\n\r]/g, (character) => escapes[character] as string);
    return `${escaped === name ? "" : "\\"}${line(entry, escaped)}\n`;
  });
  return Buffer.from(lines.join(""), "latin1");
}
