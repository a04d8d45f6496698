import { InvalidFormat } from "../../containers/source.js";
import { failure } from "../../core/findings.js";
import type { OpenInput } from "../inputs.js";
import {
  footerEntry,
  forEachPage,
  type GuestRange,
  type MetadataFormat,
  metadataSections,
  type OvmfStructure,
  PAGE_SIZE,
  requireSeparatePages,
} from "../ovmf.js";
import { initialDigest, PageType, sha384, withPage } from "./launch-digest.js";

const sevMetadata: MetadataFormat = {
  name: "SEV-SNP",
  guid: "dc886566-984a-4798-a75e-5585a7bf67cc",
  signature: "ASEV",
  sectionSize: 12,
};
const RESET_BLOCK = "00f771de-1a7e-4fcb-890e-68c77e2fb44e";
const HASH_TABLE = "7255371f-3a3b-4b04-927b-1da6efa8d454";

/** The image is mapped so that it ends here. */
const FOUR_GIB = 2 ** 32;

export type SectionType = "memory" | "secrets" | "cpuid" | "svsm-calling-area" | "kernel-hashes";

const sectionTypes = new Map<number, SectionType>([
  [1, "memory"],
  [2, "secrets"],
  [3, "cpuid"],
  [4, "svsm-calling-area"],
  [0x10, "kernel-hashes"],
]);

export interface SnpSection extends GuestRange {
  readonly type: SectionType;
}

export interface SnpFirmware {
  readonly file: string;
  /** The launch digest after the pages of the image itself. */
  readonly digest: Uint8Array;
  readonly sections: readonly SnpSection[];
  /** Where all vCPUs but the first start. It is 0 if the image does not say. */
  readonly resetAddress: number;
  /** Where the image looks for the kernel's hashes. It is 0 if the image does not check them. */
  readonly hashTableAddress: number;
}

export function readSnpFirmware(firmware: OpenInput): SnpFirmware {
  const { file, source } = firmware;
  const sections = metadataSections(firmware, sevMetadata).map((descriptor) => readSection(descriptor, file));
  if (source.size % PAGE_SIZE || source.size > FOUR_GIB) {
    throw new InvalidFormat(
      `an image of ${source.size} bytes cannot be mapped as whole pages below 4 GiB`,
      0,
    );
  }
  const base = FOUR_GIB - source.size;
  requireSeparatePages([...sections, { at: 0, address: base, size: source.size }]);
  const addressOf = (guid: string): number => footerEntry(firmware, guid)?.view.getUint32(0, true) ?? 0;

  let digest = initialDigest;
  forEachPage(source, 0, source.size, (page, start) => {
    digest = withPage(digest, PageType.normal, base + start, sha384(page));
  });
  return {
    file,
    digest,
    sections,
    resetAddress: addressOf(RESET_BLOCK),
    hashTableAddress: addressOf(HASH_TABLE),
  };
}

function readSection({ at, view }: OvmfStructure, file: string): SnpSection {
  const [address, size, code] = [view.getUint32(0, true), view.getUint32(4, true), view.getUint32(8, true)];
  const type = sectionTypes.get(code);
  if (!type) {
    const message = `the SEV-SNP metadata has a section of the unknown type ${code}, so its measurement cannot be predicted`;
    throw failure("unsupported", message, { file, offset: at + 8 });
  }
  if ((type === "secrets" || type === "cpuid") && size !== PAGE_SIZE) {
    throw new InvalidFormat(`the ${type} section must be one page, and has ${size} bytes`, at + 4);
  }
  return { at, address, size, type };
}
