import { fromUtf8, toHex, utf16Text, viewOf } from "../../core/bytes.js";
import { printable } from "../../core/printable.js";
import { formatUuid } from "../../formats/common/uuid.js";
import { typeName } from "./event-types.js";
import type { LogEvent } from "./read.js";
import { localityIn } from "./replay.js";

// An event's data is not signed. What is made of it here is for people to read, and decides nothing.

type Decoder = (data: Uint8Array) => string | undefined;

const LONGEST = 300;

const decoders: readonly [types: RegExp, Decoder][] = [
  [/^EV_NO_ACTION$/, information],
  [/^EV_SEPARATOR$/, (data) => (data.length === 4 ? toHex(data) : undefined)],
  [/^EV_EVENT_TAG$/, (data) => textIn(data.subarray(8))],
  [/^EV_S_CRTM_VERSION$/, (data) => textIn(data) ?? guid(data)],
  [/^EV_EFI_VARIABLE_BOOT2?$/, bootVariable],
  [/^EV_EFI_VARIABLE_|^EV_EFI_SPDM_DEVICE_/, variable],
  [/^EV_EFI_(BOOT|RUNTIME)_SERVICES_/, image],
  [/^EV_EFI_GPT_EVENT2?$/, partitionTable],
  [/^EV_EFI_PLATFORM_FIRMWARE_BLOB$|^EV_POST_CODE$/, firmwareBlob],
  [/^EV_EFI_(PLATFORM_FIRMWARE_BLOB|HANDOFF_TABLES)2$|^EV_POST_CODE2$|^EV_S_CRTM_CONTENTS$/, countedText],
];

/** What the log says was measured: a file, a variable or a text. It is one line, and safe to print. */
export function describeEvent({ type, data }: LogEvent): string | undefined {
  const name = typeName(type);
  const text = decoders.find(([types]) => types.test(name))?.[1](data) ?? textIn(data);
  if (!text) return undefined;
  const line = text.slice(0, LONGEST).replace(/\s+/g, " ").trim();
  return printable(text.length > LONGEST ? `${line}...` : line).toWellFormed();
}

/** Such as `event 23 (EV_EFI_BOOT_SERVICES_APPLICATION, \EFI\BOOT\BOOTX64.EFI)`. */
export function nameEvent(event: LogEvent): string {
  const description = describeEvent(event);
  return `event ${event.number} (${typeName(event.type)}${description ? `, ${description}` : ""})`;
}

/** UTF-8, or UTF-16 as UEFI writes it. Nothing for binary data. */
function textIn(data: Uint8Array): string | undefined {
  const isWide = data[1] === 0 && data.length > 2;
  // systemd-stub has ended UTF-16 with a single zero.
  const text = isWide ? utf16Text(data.subarray(0, data.length & ~1), true) : fromUtf8(data);
  if (text === undefined) return undefined;
  let end = text.length;
  while (text[end - 1] === "\0") end--;
  // Older versions of GRUB put a zero between the kind of a text and the text.
  const whole = text.slice(0, end).replace(/^(grub_\w+)\0/, "$1 ");
  return whole && !/[^\P{C}\t\r\n]/u.test(whole) ? whole : undefined;
}

function countedText(data: Uint8Array): string | undefined {
  const length = data[0] ?? 0;
  return length < data.length ? textIn(data.subarray(1, 1 + length)) : undefined;
}

function information(data: Uint8Array): string | undefined {
  const locality = localityIn(data);
  return locality === undefined ? textIn(data.subarray(0, 16)) : `StartupLocality ${locality}`;
}

/** EFI_GUID, whose first three fields are little-endian. */
function guid(bytes: Uint8Array): string | undefined {
  const order = [3, 2, 1, 0, 5, 4, 7, 6];
  return bytes.length === 16
    ? formatUuid(Uint8Array.from(bytes, (byte, at) => bytes[order[at] ?? at] ?? byte))
    : undefined;
}

/** The UINT64 at an offset, if it is there. */
function sizeAt(data: Uint8Array, offset: number): number | undefined {
  return offset + 8 <= data.length ? Number(viewOf(data).getBigUint64(offset, true)) : undefined;
}

/** UEFI_VARIABLE_DATA */
function variableIn(data: Uint8Array): { name: string; value: Uint8Array } | undefined {
  const [characters, size] = [sizeAt(data, 16), sizeAt(data, 24)];
  if (characters === undefined || size === undefined) return undefined;
  const end = 32 + 2 * characters;
  if (end > data.length) return undefined;
  return { name: utf16Text(data.subarray(32, end), true), value: data.subarray(end, end + size) };
}

function variable(data: Uint8Array): string | undefined {
  const found = variableIn(data);
  return found?.value.length === 1 ? `${found.name} = ${found.value[0]}` : found?.name;
}

/** BootOrder is a list of numbers, and each Boot#### is an EFI_LOAD_OPTION. */
function bootVariable(data: Uint8Array): string | undefined {
  const found = variableIn(data);
  if (!found) return undefined;
  const { name, value } = found;
  const wide = (start: number): string =>
    utf16Text(value.subarray(start, Math.min(value.length & ~1, 2 * LONGEST)), true);
  if (name === "BootOrder") {
    return `${name} = ${wide(0)
      .split("")
      .map((entry) => entry.charCodeAt(0).toString(16).padStart(4, "0"))}`;
  }
  const [title] = /^Boot[\dA-F]{4}$/i.test(name) ? wide(6).split("\0") : [];
  return title ? `${name} = ${title}` : name;
}

/** UEFI_IMAGE_LOAD_EVENT. An image that was loaded from memory has no path. */
function image(data: Uint8Array): string | undefined {
  const [size, pathSize] = [sizeAt(data, 8), sizeAt(data, 24)];
  if (size === undefined || pathSize === undefined) return undefined;
  return devicePath(data.subarray(32, 32 + pathSize)) ?? `an image of ${size} bytes`;
}

/** The file that an EFI_DEVICE_PATH ends in, or else the PCI device whose option ROM it is. */
function devicePath(path: Uint8Array): string | undefined {
  const [files, devices]: [string[], string[]] = [[], []];
  const view = viewOf(path);
  for (let at = 0; at + 4 <= path.length && at < 4096; ) {
    const [kind, size] = [view.getUint16(at), view.getUint16(at + 2, true)];
    if (size < 4 || at + size > path.length) break;
    const node = path.subarray(at + 4, at + size);
    if (kind === 0x0404) files.push(textIn(node) ?? "");
    else if (kind === 0x0406) files.push(`FvFile(${guid(node) ?? ""})`);
    else if (kind === 0x0101 && node.length === 2)
      devices.push(`Pci(0x${node[1]?.toString(16)},0x${node[0]?.toString(16)})`);
    at += size;
  }
  return files.join("\\").replaceAll("\\\\", "\\") || devices.join("/") || undefined;
}

/** UEFI_GPT_DATA: the table's header, and then the number of partitions. */
function partitionTable(data: Uint8Array): string | undefined {
  const count = sizeAt(data, 92);
  if (count === undefined) return undefined;
  return `the partition table of disk ${guid(data.subarray(56, 72))}, with ${count} partition${count === 1 ? "" : "s"}`;
}

/** UEFI_PLATFORM_FIRMWARE_BLOB */
function firmwareBlob(data: Uint8Array): string | undefined {
  if (data.length !== 16 || textIn(data)) return undefined;
  return `${sizeAt(data, 8)} bytes of firmware at 0x${sizeAt(data, 0)?.toString(16)}`;
}
