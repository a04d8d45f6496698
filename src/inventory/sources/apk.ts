import { quote } from "../../core/printable.js";
import { fileLocator } from "../../formats/swima/text.js";
import {
  type Collecting,
  damaged,
  digestOf,
  fieldText,
  type InstalledSoftware,
  packageOf,
  programFolder,
  type SourceContents,
} from "./source.js";
import { readStanzas, type Stanza } from "./stanzas.js";

export function collectApk({ image }: Collecting): SourceContents | undefined {
  const entry = image.findDatabase("lib/apk/db/installed") ?? image.findDatabase("usr/lib/apk/db/installed");
  if (!entry) return undefined;
  const { stanzas, terminated } = readStanzas(image.read(entry), image.nameOf(entry.path));
  return { paths: [entry.path], software: stanzas.map(packageIn), modified: entry.stats.mtimeMs, terminated };
}

/**
 * Each line is a letter, a colon and a value. An `F` line names a folder, and the `R` lines after it name the files in
 * that folder.
 */
function packageIn({ text: stanza, file, line }: Stanza): InstalledSoftware {
  const fields = new Map<string, string>();
  let programs: string | undefined;
  /** The last folder that was named, if it holds programs. */
  let folder: string | undefined;
  for (const [index, text] of stanza.split("\n").entries()) {
    const letter = /^([a-z]):/i.exec(text)?.[1];
    if (!letter) throw damaged("this line is not a field", { file, line: line + index });
    if (letter === "P" && fields.has("P")) {
      throw damaged("two packages run into each other", { file, line: line + index });
    }
    fields.set(letter, text.slice(2));
    if (letter === "F") {
      const path = `/${text.slice(2).trimEnd()}`;
      folder = programFolder.test(path) ? path : undefined;
    }
    if (letter === "R") programs ??= folder;
  }
  const [name, version, architecture, summary, supplier, homepage] = [..."PVATmU"].map(
    (letter) => fieldText(fields.get(letter) ?? "").trim() || undefined,
  );
  if (!name) throw damaged("this entry has no name", { file, line });
  if (!version) throw damaged(`${quote(name)} has no version`, { file, line });
  const locator = programs && fileLocator(Buffer.from(programs, "latin1"));
  const digest = digestOf(stanza);
  return packageOf("apk", { name, version, architecture, summary, supplier, homepage, locator, digest });
}
