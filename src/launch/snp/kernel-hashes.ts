import { hash } from "node:crypto";
import { concat, hexBytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import { hashExtents } from "../../fingerprint/hash-file.js";
import { withInput } from "../inputs.js";
import { guidBytes, PAGE_SIZE } from "../ovmf.js";
import { type LaunchRun, once } from "../run.js";
import type { SnpFirmware } from "./firmware.js";

export interface DirectBoot {
  readonly kernel: Input;
  readonly initrd?: Input;
  readonly append?: string;
}

const TABLE = "9438d606-4f22-4cc9-b479-a793d411fd21";
const COMMAND_LINE = "97d02dd8-bd20-4c94-aa78-e7714d36ab2a";
const INITRD = "44baf731-3a2f-4bd7-9af1-41e29169781d";
const KERNEL = "4de79437-abd2-427f-b835-d5b172d2045b";
/** Three entries of 50 bytes, after a header of 18. */
const TABLE_SIZE = 168;

/** The page in which QEMU gives OVMF the hashes of what it is going to boot. */
export function kernelHashesPage(firmware: SnpFirmware, boot: DirectBoot, run: LaunchRun): Uint8Array {
  const offset = tableOffset(firmware);
  const table = entry(TABLE, [
    entry(COMMAND_LINE, [hash("sha256", `${boot.append ?? ""}\0`, "buffer")]),
    entry(INITRD, [sha256Of(boot.initrd ?? new Uint8Array(), run)]),
    entry(KERNEL, [sha256Of(boot.kernel, run)]),
  ]);
  const page = new Uint8Array(PAGE_SIZE);
  page.set(table, offset);
  return page;
}

function tableOffset({ file, sections, hashTableAddress }: SnpFirmware): number {
  const [section, another] = sections.filter(({ type }) => type === "kernel-hashes");
  if (!section || hashTableAddress === 0) {
    const message =
      "this OVMF cannot measure a kernel, since it has no page for the kernel's hashes; use the AmdSev build of OVMF, or leave out the kernel";
    throw failure("unsupported", message, { file, offset: (section ?? sections[0])?.at });
  }
  const offset = hashTableAddress - section.address;
  if (another || section.size !== PAGE_SIZE || offset < 0 || offset + TABLE_SIZE > PAGE_SIZE) {
    const message = "the section for the kernel's hashes is not the one page that holds their table";
    throw failure("invalid-format", message, { file, offset: section.at });
  }
  return offset;
}

/** A GUID, the length of the whole entry, and its content. */
function entry(guid: string, content: readonly Uint8Array[]): Uint8Array {
  const bytes = concat([guidBytes(guid), new Uint8Array(2), ...content]);
  bytes[16] = bytes.length;
  return bytes;
}

function sha256Of(input: Input, run: LaunchRun): Uint8Array {
  return once(run, ["sha-256", input], () =>
    withInput(input, run, ({ source }) =>
      hexBytes(hashExtents(source, [{ offset: 0, length: source.size }], ["sha-256"])[0] as string),
    ),
  );
}
