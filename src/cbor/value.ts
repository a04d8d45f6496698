export const Major = {
  uint: 0,
  negative: 1,
  bytes: 2,
  text: 3,
  array: 4,
  map: 5,
  tag: 6,
  simple: 7,
} as const;

/** A number where that is exact, else a bigint. */
export type Integer = number | bigint;

export function toInteger(value: bigint): Integer {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** One well-formed item, kept and written as the bytes that it is. */
export class Encoded {
  constructor(readonly bytes: Uint8Array) {}
}

export class Tagged {
  constructor(
    readonly tag: Integer,
    readonly value: CborValue,
  ) {}
}

/** A number here is an integer. Floats and unusual simple values are `Encoded`, so that 1.0 never becomes 1. */
export type CborValue =
  Integer | string | boolean | null | Uint8Array | CborValue[] | CborMap | Tagged | Encoded;

export type CborMap = Map<CborValue, CborValue>;
