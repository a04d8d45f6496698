import { createHash } from "node:crypto";
import { join } from "node:path";
import { vectors } from "../support/needs.js";

// Real firmware, from Debian's packages.
export const opensbi = "/usr/lib/riscv64-linux-gnu/opensbi/generic/fw_jump";
export const uBoot = "/usr/lib/u-boot";
export const shim = "/usr/lib/shim/shimx64.efi";
export const signedShim = `${shim}.signed`;
export const systemdBoot = "/usr/lib/systemd/boot/efi/systemd-bootx64.efi";
/** PE32, where the others are PE32+. */
export const memtest = "/boot/memtest86+ia32.efi";

export const mcubootVector = (name) => join(vectors, "mcuboot", `${name}.img`);

export const digestOf = (bytes, algorithm = "sha256") => createHash(algorithm).update(bytes).digest("hex");

/** A copy with a change. */
export function edited(bytes, edit) {
  const copy = Buffer.from(bytes);
  edit(copy);
  return copy;
}

export const flipped = (bytes, offset) => edited(bytes, (copy) => copy.writeUInt8(copy[offset] ^ 1, offset));

/** An image as MCUboot's design document lays it out, and the hash that it carries. */
export function mcubootImage({
  algorithm = "sha256",
  type = 0x10,
  protect = false,
  order = "LE",
  flags = 0,
  protectedExtras = [],
  extras = [],
} = {}) {
  const number = (value, size) =>
    edited(Buffer.alloc(size), (bytes) => bytes[`writeUInt${order}`](value, 0, size));
  const tlv = (kind, value) => Buffer.concat([number(kind, 2), number(value.length, 2), value]);
  const area = (magic, ...tlvs) =>
    Buffer.concat([number(magic, 2), number(4 + Buffer.concat(tlvs).length, 2), ...tlvs]);
  const all = (pairs) => pairs.map(([kind, value]) => tlv(kind, value));
  const body = Buffer.alloc(301, "body");
  const protectedTlvs = protect
    ? area(0x6908, tlv(0x50, number(7, 4)), ...all(protectedExtras))
    : Buffer.alloc(0);
  const fields = [number(0x96f3b83d, 4), number(0, 4), number(0x200, 2), number(protectedTlvs.length, 2)];
  const header = Buffer.concat([...fields, number(body.length, 4), number(flags, 4)], 0x200);
  const covered = Buffer.concat([header, body, protectedTlvs]);
  const hash = digestOf(covered, algorithm);
  const tlvs = area(
    0x6907,
    tlv(0x01, Buffer.alloc(32, 1)),
    tlv(type, Buffer.from(hash, "hex")),
    ...all(extras),
  );
  return { bytes: Buffer.concat([covered, tlvs, Buffer.alloc(64, 0xff)]), hash, covered: covered.length };
}

/** Links a program whose initialised data runs at one address and is stored at `storedAt`. */
export function linkProgram(space, name, storedAt, ...flags) {
  space.write("p.s", '.text\n.globl _start\n_start: .ascii "code"\n.data\n.ascii "data"\n.bss\n.zero 99\n');
  space.write(
    "p.ld",
    `SECTIONS { .text 0x8000000 : { *(.text) } .note : { *(.note.gnu.build-id) }
     .data 0x20000000 : AT(${storedAt}) { *(.data) } .bss : { *(.bss) } }`,
  );
  space.prepare(["as", "-o", "p.o", "p.s"]);
  space.prepare(["ld", "-T", "p.ld", ...flags, "-o", name, "p.o"]);
  return space.path(name);
}
