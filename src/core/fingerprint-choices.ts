/** A fingerprint's version and type have the numbers of the NonStop SWID server, and names for people. */
export const fingerprintVersions = { latest: -1, original: 0, 1: 1, 2: 2 } as const;
export const fingerprintTypes = { ordinary: 0, loaded: 1, "invalid-format": 63 } as const;

export type FingerprintVersion = 1 | 2 | "latest" | "original";
export type FingerprintType = keyof typeof fingerprintTypes;

export const versionChoices = "1, 2, latest (-1) or original (0)";
export const typeChoices = "ordinary (0), loaded (1) or invalid-format (63)";

function nameIn(numbers: Record<string, number>, given: string | number | bigint): string | undefined {
  const spelling = String(given).toLowerCase();
  return Object.keys(numbers).find((name) => name === spelling || String(numbers[name]) === spelling);
}

export function fingerprintVersion(given: string | number | bigint): FingerprintVersion | undefined {
  const name = nameIn(fingerprintVersions, given);
  return (Number(name) || name) as FingerprintVersion | undefined;
}

export function fingerprintType(given: string | number | bigint): FingerprintType | undefined {
  return nameIn(fingerprintTypes, given) as FingerprintType | undefined;
}
