import { printableJson } from "../core/printable.js";
import { measuredElement } from "../formats/comid/measurement.js";
import type { Measured } from "../formats/profiles/profile.js";
import { printItem } from "../schema/item.js";

/** Empty for a measurement without a key. */
export function keyName({ key }: Measured): string {
  return key ? printableJson(printItem(measuredElement, key)) : "";
}

/**
 * For a confidential VM. A triple with a launch measurement describes a whole release, so all of those are
 * alternatives. Any other, such as a minimum for the TCB, holds for every release.
 */
export function partsOfGuest(
  measurements: readonly Measured[],
  isLaunch: (one: Measured) => boolean,
): string[] {
  return measurements.some(isLaunch) ? ["the release"] : measurements.map(keyName);
}
