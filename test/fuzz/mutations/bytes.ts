const numbers = ["00", "ff", "7f", "80", "0000", "ffff", "00000000", "ffffffff", "7fffffff", "ffffff7f"]
  .concat("00".repeat(8), "ff".repeat(8))
  .map((hex) => Buffer.from(hex, "hex"));

export const spliced = (bytes, at, length, ...parts) =>
  Buffer.concat([bytes.subarray(0, at), ...parts, bytes.subarray(at + length)]);

/** Keeps every offset as it is. A seed's `regions`, each a start and a length, say where its headers are. */
export function overwrite(bytes, { below, pick }, { regions = [[0, bytes.length]] } = {}) {
  const [start, length] = pick(regions);
  const at = Math.min(start + below(length), bytes.length);
  const near = [[bytes[at] ^ (1 << below(8))], [bytes[at] + 1], [bytes[at] - 1], [below(256)]];
  const copy = Buffer.from(bytes);
  Buffer.from(below(3) ? pick(near) : pick(numbers)).copy(copy, at);
  return copy;
}

/** Cuts, drops, repeats or inserts a run of bytes. */
export function shift(bytes, { below, pick }) {
  const [at, from, length] = [below(bytes.length), below(bytes.length), 1 + below(pick([2, 16, 200]))];
  return pick([
    () => bytes.subarray(0, at),
    () => spliced(bytes, at, length),
    () => spliced(bytes, at, 0, bytes.subarray(from, from + length)),
    () => spliced(bytes, at, 0, pick(numbers)),
  ])();
}
