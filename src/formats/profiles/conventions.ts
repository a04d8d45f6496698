import type { Measurement } from "../comid/measurement.js";
import { builtInProfiles } from "./built-in.js";
import type { Comparison, KeyWording, Measured, Profile, ReviewWording, Wording } from "./profile.js";

// How the built-in profiles compare and word their values, gathered so that no other layer has to name a profile.

function gathered<T>(member: (profile: Profile) => T | undefined): T[] {
  return [...new Set(builtInProfiles().map(member))].filter((item) => item !== undefined);
}

function merged<T>(
  member: (profile: Profile) => Readonly<Record<string, T>> | undefined,
): ReadonlyMap<string, T> {
  return new Map(gathered(member).flatMap((table) => Object.entries(table)));
}

export const comparisons: ReadonlyMap<string, Comparison> = merged((profile) => profile.comparisons);

export const typeAliases: ReadonlyMap<string, string> = merged((profile) => profile.typeAliases);

/** The keys that a profile gives to all its software components. */
export const sharedKeys: readonly string[] = gathered((profile) => profile.componentKey);

/**
 * The key that software components have under these profiles. If none of them has one, it is the first of `sharedKeys`.
 */
export function componentKeyOf(profiles: readonly (Profile | undefined)[]): string {
  const own = profiles.map((profile) => profile?.componentKey);
  return sharedKeys.findLast((key) => own.includes(key)) ?? (sharedKeys[0] as string);
}

const restaters = gathered((profile) => profile.restate);

/** Rewrites a measurement of an older profile in the newest form. Returns undefined if it has that form already. */
export function restated(measurement: Measurement, componentKey: string): Measured | undefined {
  for (const restate of restaters) {
    const measured = restate(measurement, componentKey);
    if (measured) return measured;
  }
  return undefined;
}

export const [olderComponentKey] = gathered(({ wording }) => wording?.olderComponentKey);

/** The measurement keys that mean just "a software component", and so do not tell one component from another. */
export const componentKeys: readonly unknown[] = [
  ...gathered(({ wording }) => wording?.olderComponentKey),
  ...sharedKeys,
];

export const orderedLists: readonly string[] = gathered(({ wording }) => wording?.orderedLists).flat();

export const svnFields: readonly string[] = gathered(({ wording }) => wording?.svnFields).flat();

const floorReaders = gathered(({ wording }) => wording?.floorOf);

/** The lowest number that meets a profile's condition, given as text. Undefined if no profile knows the condition. */
export function floorOfCondition(text: string): bigint | undefined {
  return floorReaders.map((floorOf) => floorOf(text)).find((floor) => floor !== undefined);
}

export const tripleWordings: ReadonlyMap<string, NonNullable<Wording["triples"]>[string]> = merged(
  ({ wording }) => wording?.triples,
);

const keyWordings = gathered(({ wording }) => wording?.key);

export function wordingOfKey(key: NonNullable<Measurement["key"]>): KeyWording | undefined {
  for (const word of keyWordings) {
    const wording = word(key);
    if (wording) return wording;
  }
  return undefined;
}

const reviewWordings = gathered(({ wording }) => wording?.review);

export function reviewIn(values: Measurement["value"]): ReviewWording | undefined {
  return reviewWordings.map((word) => word(values)).find((review) => review !== undefined);
}
