let tables: Int32Array | undefined;

/** Four tables, so that four bytes are taken at a time. */
function crc32Tables(): Int32Array {
  const all = new Int32Array(4 * 256);
  for (let index = 0; index < all.length; index++) {
    let value = index < 256 ? index : (all[index - 256] as number);
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    all[index] = value;
  }
  return all;
}

/** The CRC of zip and of FIT's `crc32`. To continue a CRC, pass that of the earlier bytes as `before`. */
export function crc32(bytes: Uint8Array, before = 0): number {
  tables ??= crc32Tables();
  const table = tables;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = ~before;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc ^= view.getInt32(at, true);
    crc =
      (table[768 + (crc & 0xff)] as number) ^
      (table[512 + ((crc >>> 8) & 0xff)] as number) ^
      (table[256 + ((crc >>> 16) & 0xff)] as number) ^
      (table[crc >>> 24] as number);
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ (table[(crc ^ view.getUint8(at)) & 0xff] as number);
  return ~crc >>> 0;
}

/** FIT's `crc16-ccitt`: the polynomial 0x1021, from zero. */
export function crc16(bytes: Uint8Array, before = 0): number {
  let crc = before;
  for (const byte of bytes) {
    let high = (crc >> 8) ^ byte;
    high ^= high >> 4;
    crc = ((crc << 8) ^ (high << 12) ^ (high << 5) ^ high) & 0xffff;
  }
  return crc;
}
