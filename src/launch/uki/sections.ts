import type { PeSection } from "../../containers/pe.js";
import { InvalidFormat } from "../../containers/source.js";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { Stub } from "./stub.js";

/** The stub picks one of these by the machine that it runs on, and measures only that one. */
const chosenByHardware = [".dtbauto", ".efifw"];
/** The most zeros that the loader may add to a section. A kernel needs some tens of megabytes. */
const MOST_ZEROS = 256 << 20;

/** The sections that the stub measures when it boots the default profile, in the order that it does. */
export function measuredSections(all: readonly PeSection[], stub: Stub, file: string): PeSection[] {
  const unpredictable = ({ offset }: PeSection, cause: string): Error =>
    failure("unsupported", `${cause}, so PCR 11 cannot be predicted`, { file, offset });
  const hasProfiles = stub.measured.includes(".profile");
  const chosen = new Map<string, PeSection>();
  let inThisPart = new Set<string>();
  for (const section of all) {
    const { name } = section;
    // What comes before the first .profile is common to all profiles, and each profile overrides it.
    if (hasProfiles && name === ".profile") {
      if (chosen.has(name)) break;
      inThisPart = new Set();
    }
    if (!stub.measured.includes(name)) {
      // Stubs from before profiles compare only the start of a name, unless they were patched.
      const takenFor = !hasProfiles && stub.measured.find((known) => name.startsWith(known));
      if (takenFor)
        throw unpredictable(section, `this stub may take the section ${quote(name)} for ${takenFor}`);
    } else if (chosenByHardware.includes(name)) {
      throw unpredictable(section, `the machine decides which ${name} section is measured, if any`);
    } else if (inThisPart.has(name)) {
      throw unpredictable(section, `there are two ${name} sections, and stubs differ in which one they use`);
    } else {
      inThisPart.add(name);
      chosen.set(name, section);
    }
  }
  const measured = stub.measured
    .flatMap((name) => chosen.get(name) ?? [])
    .filter(({ virtualSize }) => virtualSize > 0);
  if (measured[0]?.name !== ".linux") {
    const message =
      "there is no kernel in a .linux section; name the whole unified kernel image, not a bare stub or an add-on";
    throw failure("wrong-kind", message, { file });
  }
  for (const section of measured) requireIntactInMemory(section, all);
  return measured;
}

/** The stub measures memory, where the loader may have put one section over another. */
function requireIntactInMemory(section: PeSection, all: readonly PeSection[]): void {
  const { name, offset, length, virtualAddress, virtualSize } = section;
  if (virtualSize - length > MOST_ZEROS) {
    throw new InvalidFormat(`${name} claims ${virtualSize} bytes of memory for ${length} of content`, offset);
  }
  const other = all.find((each) => {
    const end = each.virtualAddress + Math.max(each.virtualSize, each.length);
    return (
      each !== section &&
      Math.max(each.virtualAddress, virtualAddress) < Math.min(end, virtualAddress + virtualSize)
    );
  });
  if (other) {
    throw new InvalidFormat(
      `${name} overlaps ${quote(other.name)} in memory; give it another address`,
      offset,
    );
  }
}
