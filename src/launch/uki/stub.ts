import type { PeSection } from "../../containers/pe.js";
import { bytesAt, type Source } from "../../containers/source.js";
import { indexOfBytes, latin1Bytes, latin1Text } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { OpenInput } from "../inputs.js";

/**
 * The sections that systemd-stub measures, in its order, each with the first version that does.
 * The list is UnifiedSection in systemd's src/fundamental/uki.h, without .pcrsig, which is never measured.
 */
const measuredSince = new Map([
  [".linux", 252],
  [".osrel", 252],
  [".cmdline", 252],
  [".initrd", 252],
  [".ucode", 256],
  [".splash", 252],
  [".dtb", 252],
  [".uname", 254],
  [".sbat", 254],
  [".pcrpkey", 252],
  [".profile", 257],
  [".dtbauto", 257],
  [".hwids", 257],
  [".efifw", 258],
]);
const [OLDEST, NEWEST] = [252, 262];

/** Red Hat added these to version 252 in the course of Enterprise Linux 9. */
const backportedInEl9 = [".uname", ".sbat"];
/** Where a stub keeps its strings, depending on how it was linked. */
const stringSections = [".data", ".rodata", ".rdata"];
/** The most bytes of a section that are searched for strings. A whole stub is about 100 kB. */
const MOST_STRINGS = 4 << 20;

export interface Stub {
  /** As the stub gives it, such as `257.13-1~deb13u1`. */
  readonly version: string;
  /** The names of the sections that it measures, in order. */
  readonly measured: readonly string[];
}

export function readStub(uki: OpenInput, sections: readonly PeSection[]): Stub {
  const { version, major, offset } = readVersion(uki, sections);
  const refuse = (cause: string): Error =>
    failure("unsupported", `systemd-stub ${quote(version)} ${cause}`, { file: uki.file, offset });
  if (major < OLDEST) throw refuse(`does not measure into PCR 11; use version ${OLDEST} or later`);
  if (!(major <= NEWEST) || version.includes("devel")) {
    const fix = "use the systemd-measure of that version";
    throw refuse(`may measure other sections than the known releases, ${OLDEST} to ${NEWEST}; ${fix}`);
  }
  const measured = [...measuredSince].flatMap(([name, since]) => {
    if (major >= since) return [name];
    // A distribution may have patched the stub. It then holds the name of the section that it looks for.
    if (!sections.some((section) => section.name === name) || !holdsName(uki.source, sections, name))
      return [];
    if (/\.el9/.test(version) && backportedInEl9.includes(name)) return [name];
    throw refuse(`was patched to know ${name}, so what it measures cannot be predicted`);
  });
  return { version, measured };
}

function readVersion(
  { file, source }: OpenInput,
  sections: readonly PeSection[],
): { version: string; major: number; offset: number } {
  const magic = sections.find(({ name }) => name === ".sdmagic");
  const text = magic && latin1Text(bytesAt(source, magic.offset, Math.min(magic.length, 256), ".sdmagic"));
  const version = /^#### LoaderInfo: systemd-stub (.+?) ####/.exec(text ?? "")?.[1];
  if (magic && version)
    return { version, major: Number(/^v?(\d+)/.exec(version)?.[1]), offset: magic.offset };
  const message =
    "this EFI program has no .sdmagic section that names systemd-stub, so it is not a unified kernel image whose PCR 11 can be predicted";
  throw failure("wrong-kind", message, { file, offset: magic?.offset });
}

function holdsName(source: Source, sections: readonly PeSection[], name: string): boolean {
  return stringSections.some((wanted) => {
    const { offset = 0, length = 0 } = sections.find((section) => section.name === wanted) ?? {};
    const strings = bytesAt(source, offset, Math.min(length, MOST_STRINGS), wanted);
    return indexOfBytes(strings, latin1Bytes(`${name}\0`)) >= 0;
  });
}
