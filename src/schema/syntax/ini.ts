import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";

export interface IniSection {
  readonly name: string;
  readonly line: number;
  /** By key, in lower case. */
  readonly entries: Map<string, { value: string; readonly line: number }>;
}

/** INI as Python's configparser reads it, with a line number for each entry, which no INI package gives. */
export function parseIni(text: string, file: string): IniSection[] {
  const sections = new Map<string, IniSection>();
  let section: IniSection | undefined;
  let last: { entry: { value: string }; indent: number } | undefined;
  for (const [index, whole] of text.split(/\r\n?|\n/).entries()) {
    const [line, content, indent] = [index + 1, whole.trim(), whole.search(/\S/)];
    const place = { file, line, column: indent + 1 };
    if (content === "" || /^[#;]/.test(content)) continue;
    if (last && indent > last.indent) {
      last.entry.value += `${last.entry.value && "\n"}${unescaped(content)}`;
      continue;
    }
    last = undefined;
    const name = /^\[(.+)\]/.exec(content)?.[1];
    if (name !== undefined) {
      if (sections.has(name))
        throw failure(
          "duplicate-key",
          `the section ${quote(name)} is given twice; end one name with ":2"`,
          place,
        );
      section = { name, line, entries: new Map() };
      sections.set(name, section);
      continue;
    }
    const delimiter = content.search(/[=:]/);
    if (!section || delimiter < 1) throw failure("syntax", 'write "key = value" or "[section]" here', place);
    const key = content.slice(0, delimiter).trim().toLowerCase();
    if (section.entries.has(key))
      throw failure("duplicate-key", `${quote(key)} is given twice; keep one`, place);
    const entry = { value: unescaped(content.slice(delimiter + 1).trim()), line };
    section.entries.set(key, entry);
    last = { entry, indent };
  }
  return [...sections.values()];
}

function unescaped(value: string): string {
  return value.replaceAll("%%", "%");
}
