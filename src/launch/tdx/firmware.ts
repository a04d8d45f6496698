import { InvalidFormat } from "../../containers/source.js";
import { failure } from "../../core/findings.js";
import type { OpenInput } from "../inputs.js";
import {
  type GuestRange,
  type MetadataFormat,
  metadataSections,
  type OvmfStructure,
  requireSeparatePages,
} from "../ovmf.js";

const tdvfMetadata: MetadataFormat = {
  name: "TDX",
  guid: "e47a6535-984a-4798-865e-4685a7bf8ec2",
  signature: "TDVF",
  sectionSize: 32,
};

/** Attributes of a section. MR_EXTEND: its content is measured. PAGE_AUG: its pages are added only after the launch. */
const MR_EXTEND = 1;
const PAGE_AUG = 2;
/** A guest's physical addresses have at most 52 bits. */
const ADDRESS_SPACE = 2 ** 52;
/** Real firmware asks for a few megabytes. Without a limit, a damaged size could take years to hash. */
const MOST_MEMORY = 2 ** 32;

/** A TDVF_SECTION of Intel's TDX Virtual Firmware Design Guide, whose pages are added before the launch. */
export interface TdxSection extends GuestRange {
  /** The offset of its content in the file. Missing if only the addresses of its pages are measured. */
  readonly contentAt?: number;
}

export function readTdxSections(firmware: OpenInput): TdxSection[] {
  const sections = metadataSections(firmware, tdvfMetadata).flatMap(
    (entry) => readSection(entry, firmware) ?? [],
  );
  requireSeparatePages(sections);
  let total = 0;
  for (const { at, size } of sections) {
    total += size;
    if (total > MOST_MEMORY)
      throw new InvalidFormat("the TDX metadata asks for more than 4 GiB of memory", at);
  }
  if (!sections.some(({ contentAt }) => contentAt !== undefined)) {
    const message =
      "no section of the TDX metadata has its content measured, so MRTD would not identify this firmware";
    throw failure("unsupported", message, { file: firmware.file, offset: sections[0]?.at });
  }
  return sections;
}

function readSection({ at, view }: OvmfStructure, { file, source }: OpenInput): TdxSection | undefined {
  const [contentAt, length, attributes] = [
    view.getUint32(0, true),
    view.getUint32(4, true),
    view.getUint32(28, true),
  ];
  const [address, size] = [Number(view.getBigUint64(8, true)), Number(view.getBigUint64(16, true))];
  if (length > 0 && contentAt + length > source.size) {
    const message = `a section of the TDX metadata would end at byte ${contentAt + length} of a file of ${source.size}; name the whole image with its variables, such as OVMF.fd, and not OVMF_CODE.fd`;
    throw new InvalidFormat(message, at);
  }
  // A section without memory only describes the image.
  if (attributes === PAGE_AUG || size === 0) return undefined;
  if (address + size > ADDRESS_SPACE)
    throw new InvalidFormat("a section is outside the guest's memory", at + 8);
  if (length > size) throw new InvalidFormat("a section has more data than memory", at + 4);
  if (attributes === 0) return { at, address, size };
  if (attributes === MR_EXTEND && length === size) return { at, address, size, contentAt };
  const cause =
    attributes === MR_EXTEND
      ? "a measured section is not all in this file, and the VMM supplies the rest"
      : `a section has the unknown attributes 0x${attributes.toString(16)}`;
  throw failure("unsupported", `${cause}, so MRTD cannot be predicted`, { file, offset: at });
}
