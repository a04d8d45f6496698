import { printableJson } from "../core/printable.js";
import { measuredElement } from "../formats/comid/measurement.js";
import type { Measured } from "../formats/profiles/profile.js";
import { printItem } from "../schema/item.js";

/** The key of a measurement as text. It is empty for a measurement without a key. */
export function keyName({ key }: Measured): string {
  return key ? printableJson(printItem(measuredElement, key)) : "";
}

/**
 * `Matching.partsOf` for a confidential VM. A triple with a launch measurement describes a whole release, so all such
 * triples are alternatives. Any other triple, such as a minimum for the TCB, must hold for every release.
 */
export function partsOfGuest(
  measurements: readonly Measured[],
  isLaunch: (one: Measured) => boolean,
): string[] {
  return measurements.some(isLaunch) ? ["the release"] : measurements.map(keyName);
}
