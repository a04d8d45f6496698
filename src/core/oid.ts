/** The content octets of an OID's BER encoding (RFC 9090). */
export function parseOid(text: string): Uint8Array | undefined {
  if (text.length > 1024 || !/^\d+(?:\.\d+)+$/.test(text)) return undefined;
  const [first = 0n, second = 0n, ...rest] = text.split(".").map(BigInt);
  if (first > 2n || (first < 2n && second >= 40n)) return undefined;
  return Uint8Array.from(
    [first * 40n + second, ...rest].flatMap((arc) => {
      const octets = [Number(arc & 127n)];
      for (let high = arc >> 7n; high > 0n; high >>= 7n) octets.unshift(Number(high & 127n) | 128);
      return octets;
    }),
  );
}

export function formatOid(bytes: Uint8Array): string | undefined {
  if (bytes.length > 255 || (bytes.at(-1) ?? 128) >= 128) return undefined;
  const arcs: bigint[] = [];
  let arc = 0n;
  for (const octet of bytes) {
    if (arc === 0n && octet === 128) return undefined;
    arc = (arc << 7n) | BigInt(octet & 127);
    if (octet >= 128) continue;
    arcs.push(arc);
    arc = 0n;
  }
  const [joined = 0n, ...rest] = arcs;
  const first = joined < 80n ? joined / 40n : 2n;
  return [first, joined - first * 40n, ...rest].join(".");
}
