export interface HashAlgorithm {
  /** The entry in IANA's Named Information Hash Algorithm Registry. */
  readonly id: number;
  readonly name: string;
  readonly size: number;
}

export const hashAlgorithms: readonly HashAlgorithm[] = [
  { id: 1, name: "sha-256", size: 32 },
  { id: 2, name: "sha-256-128", size: 16 },
  { id: 3, name: "sha-256-120", size: 15 },
  { id: 4, name: "sha-256-96", size: 12 },
  { id: 5, name: "sha-256-64", size: 8 },
  { id: 6, name: "sha-256-32", size: 4 },
  { id: 7, name: "sha-384", size: 48 },
  { id: 8, name: "sha-512", size: 64 },
  { id: 9, name: "sha3-224", size: 28 },
  { id: 10, name: "sha3-256", size: 32 },
  { id: 11, name: "sha3-384", size: 48 },
  { id: 12, name: "sha3-512", size: 64 },
];

const known = new Map<unknown, HashAlgorithm>(
  hashAlgorithms.flatMap((algorithm): [unknown, HashAlgorithm][] => [
    [algorithm.id, algorithm],
    [algorithm.name, algorithm],
    [algorithm.name.replace("sha-", "sha"), algorithm],
  ]),
);

/** Finds an algorithm by its id, or by its name in any case, as `sha-256` or `sha256`. */
export function hashAlgorithm(key: number | bigint | string): HashAlgorithm | undefined {
  return known.get(key) ?? (typeof key === "string" ? known.get(key.trim().toLowerCase()) : undefined);
}

/** The algorithms that files are measured with. */
export const measuringAlgorithms = ["sha-256", "sha-384", "sha-512"] as const;
export type MeasuringAlgorithm = (typeof measuringAlgorithms)[number];

export function measuringAlgorithm(key: number | bigint | string): MeasuringAlgorithm | undefined {
  return measuringAlgorithms.find((name) => name === hashAlgorithm(key)?.name);
}

const coseHashes = new Map<unknown, MeasuringAlgorithm>([
  [-16, "sha-256"],
  [-43, "sha-384"],
  [-44, "sha-512"],
]);

/** Finds an algorithm by its number in IANA's COSE Algorithms registry. */
export function coseHash(id: unknown): MeasuringAlgorithm | undefined {
  return coseHashes.get(id);
}

/** In bytes. */
export function digestSize(name: MeasuringAlgorithm): number {
  return (hashAlgorithm(name) as HashAlgorithm).size;
}
