import { compareBytes, hexBytes, utf8Bytes } from "../../core/bytes.js";
import type { FindingCode } from "../../core/codes.js";
import type { MeasuringAlgorithm } from "../../core/digests.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { decodeText, mayBeText } from "../../core/text.js";
import type { ListedFile } from "../common/artifacts.js";
import { type ChecksumLine, parseChecksumLine } from "./checksum-line.js";

interface ChecksumListOptions {
  /** The algorithm to use. Without it, each file gets the listed algorithm that comes first in IANA's registry. */
  readonly chosen?: MeasuringAlgorithm;
  readonly excluded: (path: string) => boolean;
}

type Numbered = ChecksumLine & { readonly line: number };
type Refuse = (line: number, code: FindingCode, message: string) => void;

const NEEDED = '"from" needs a folder, or a list as sha256sum prints it';

/**
 * Reads a list made by sha256sum, BSD's sha256 or openssl dgst. The files are sorted as those of a measured folder are.
 */
export function readChecksumList(
  content: Content,
  options: ChecksumListOptions,
  report: Report,
): ListedFile[] {
  const { file } = content;
  const refuse: Refuse = (line, code, message) => report.error(code, message, { file, line });
  const byPath = new Map<string, Numbered[]>();
  for (const entry of withSlashes(linesOf(content, refuse), file, report)) {
    const names = entry.name.split("/").filter((name) => name !== "" && name !== ".");
    if (ancestry(names).some(options.excluded)) continue;
    const fault = faultOfPath(entry.name, names);
    if (fault) refuse(entry.line, "file-name", fault);
    else byPath.set(names.join("/"), [...(byPath.get(names.join("/")) ?? []), entry]);
  }
  const files: [Uint8Array, ListedFile][] = [];
  for (const [path, entries] of byPath) {
    const names = path.split("/");
    const { line } = entries[0] as Numbered;
    const folder = ancestry(names.slice(0, -1)).find((above) => byPath.has(above));
    if (folder) refuse(line, "file-name", `${quote(folder)} is listed as a file and as a folder; remove one`);
    if (/^[ \t]|[ \t]$/.test(path)) {
      const message = `${quote(path)} starts or ends with white space; remove that unless it is part of the name`;
      report.warning("file-name", message, { file, line });
    }
    const hash = pickDigest(path, entries, options.chosen, refuse);
    if (hash) files.push([utf8Bytes(path), { names, hash }]);
  }
  return files.sort(([a], [b]) => compareBytes(a, b)).map(([, listed]) => listed);
}

function linesOf({ file, bytes }: Content, refuse: Refuse): Numbered[] {
  const binary = failure("wrong-kind", `this is a binary file; ${NEEDED}, without --zero`, { file });
  if (!mayBeText(bytes)) throw binary;
  const text = decodeText(bytes, file);
  if (text.includes("\0")) throw binary;
  if (text.startsWith("-----BEGIN PGP")) {
    const fix = "check its signature and take the list out with gpg --decrypt";
    throw failure("wrong-kind", `this is an OpenPGP message; ${fix}`, { file, line: 1 });
  }
  const entries: Numbered[] = [];
  const faults: [line: number, message: string][] = [];
  for (const [index, spelled] of text.split("\n").entries()) {
    const trimmed = spelled.trimStart();
    if (trimmed === "" || trimmed.startsWith("#")) continue;
    const parsed = parseChecksumLine(trimmed);
    if (typeof parsed === "string") faults.push([index + 1, parsed]);
    else entries.push({ ...parsed, line: index + 1 });
  }
  // If no line can be read, this is probably another kind of file, and one error is enough.
  if (entries.length === 0 && faults[0] && faults.length > 5) {
    throw failure("wrong-kind", `${NEEDED}: ${faults[0][1]}`, { file, line: faults[0][0] });
  }
  for (const [line, message] of faults) refuse(line, "syntax", message);
  return entries;
}

/**
 * Reads backslashes as separators if the list has no slash and no escape. sha256sum would have escaped a real
 * backslash.
 */
function withSlashes(entries: Numbered[], file: string, report: Report): Numbered[] {
  const first = entries.find(({ name }) => name.includes("\\"));
  if (!first || entries.some(({ name, escaped }) => escaped || name.includes("/"))) return entries;
  const message = "backslashes are read as separators, as on Windows; write slashes to silence this";
  report.warning("file-name", message, { file, line: first.line });
  return entries.map((entry) => ({ ...entry, name: entry.name.replaceAll("\\", "/") }));
}

/** The path up to each name: for a/b/c, these are a, a/b and a/b/c. */
function ancestry(names: readonly string[]): string[] {
  let path = "";
  return names.map((name) => {
    path += path ? `/${name}` : name;
    return path;
  });
}

function faultOfPath(path: string, names: readonly string[]): string | undefined {
  const fix = "make the list from inside the folder, so that its paths start there";
  if (/^(?:[a-z]:)?\//i.test(path)) return `${quote(path)} is an absolute path; ${fix}`;
  if (names.includes("..")) return `${quote(path)} has ".."; ${fix}`;
  if (path === "-") return '"-" is standard input; write the name of the file in its place';
  if (names.length === 0 || path.endsWith("/")) return `${quote(path)} is a folder; list the files in it`;
  return undefined;
}

function pickDigest(
  path: string,
  entries: readonly Numbered[],
  chosen: MeasuringAlgorithm | undefined,
  refuse: Refuse,
): ListedFile["hash"] | undefined {
  const firsts = new Map<unknown, Numbered>();
  for (const entry of entries) {
    const first = firsts.get(entry.algorithm ?? entry.label);
    if (!first) firsts.set(entry.algorithm ?? entry.label, entry);
    else if (first.hex.toLowerCase() !== entry.hex.toLowerCase()) {
      refuse(
        entry.line,
        "duplicate-key",
        `${quote(path)} has another digest on line ${first.line}; keep one`,
      );
    }
  }
  const [hash] = [...firsts.values()]
    .flatMap(({ algorithm, hex }) =>
      algorithm && (chosen ?? algorithm.name) === algorithm.name
        ? { algorithm: algorithm.id, value: hexBytes(hex) }
        : [],
    )
    .sort((a, b) => a.algorithm - b.algorithm);
  if (hash) return hash;
  const { line, label, algorithm } = entries[0] as Numbered;
  const message = algorithm
    ? `"alg" asks for ${chosen}, but ${quote(path)} has ${algorithm.name}; leave "alg" out, or make the list again`
    : `a CoSWID cannot hold the digests of ${label}; make the list with sha256sum, sha384sum or sha512sum`;
  refuse(line, "unknown-algorithm", message);
  return undefined;
}
