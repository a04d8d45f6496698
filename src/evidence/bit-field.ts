export function hasBit(value: bigint, bit: number): boolean {
  return ((value >> BigInt(bit)) & 1n) === 1n;
}

/**
 * A 64-bit field in hex, with the names of the bits that are set. `others` masks the bits that are no flags, and
 * `words` says what they hold.
 */
export function describeBits(
  value: bigint,
  bits: Readonly<Record<string, number>>,
  { others = 0n, words = [] }: { others?: bigint; words?: readonly string[] } = {},
): string {
  const names = new Map(Object.entries(bits).map(([name, bit]) => [bit, name]));
  const set = Array.from({ length: 64 }, (_, bit) => bit).filter((bit) => hasBit(value & ~others, bit));
  const meaning = [...set.map((bit) => names.get(bit) ?? `bit ${bit}`), ...words].join(", ");
  return `0x${value.toString(16)}${meaning && ` (${meaning})`}`;
}
