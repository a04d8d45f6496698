import { sign } from "node:crypto";

/** A DER item, from parts that are bytes or hex. */
export function tlv(tag, ...parts) {
  const content = Buffer.concat(
    parts.map((part) => (typeof part === "string" ? Buffer.from(part, "hex") : part)),
  );
  const { length } = content;
  const digits = [length >> 16, (length >> 8) & 255, length & 255].slice(
    length < 256 ? 2 : length < 65536 ? 1 : 0,
  );
  const head = length < 128 ? [length] : [0x80 + digits.length, ...digits];
  return Buffer.concat([Buffer.of(tag, ...head), content]);
}

/** The whole items directly inside one. */
export function itemsIn(item) {
  const headOf = (at) => 2 + (item[at + 1] < 128 ? 0 : item[at + 1] - 128);
  const items = [];
  for (let at = headOf(0); at < item.length; at += items.at(-1).length) {
    const length = headOf(at) === 2 ? item[at + 1] : item.readUIntBE(at + 2, headOf(at) - 2);
    items.push(item.subarray(at, at + headOf(at) + length));
  }
  return items;
}

/** A certificate or CRL with its fields changed and signed again by P-256, for what OpenSSL will not write. */
export function resigned(der, key, change) {
  const [signed, algorithm] = itemsIn(der);
  const changed = tlv(0x30, ...change(itemsIn(signed)));
  return tlv(0x30, changed, algorithm, tlv(0x03, "00", sign("sha256", changed, key)));
}
