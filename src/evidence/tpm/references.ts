import type { Register } from "../../formats/comid/integrity-registers.js";
import type { Digest } from "../../formats/common/digest.js";
import { ofType } from "../../formats/common/of-type.js";
import type { Measured } from "../../formats/profiles/profile.js";
import type { Matching } from "../claims.js";
import { PCR_COUNT } from "../event-log/banks.js";
import { digestIn, isEvent } from "../event-log/reference.js";
import type { Selected } from "./attest.js";

// Manifests state a PCR as a measurement whose key is its number, as Parsec's do, or as an integrity register.
// EnactTrust's state only the digest of all quoted PCRs.

/** The PCR that a register's id names: 4, "4", "pcr4" or "PCR 04". */
export function pcrNamedBy(id: Register["id"] | undefined): number | undefined {
  const [, digits] = /^(?:pcr[ _-]?)?(\d{1,2})$/i.exec(String(id)) ?? [];
  return Number(digits) < PCR_COUNT ? Number(digits) : undefined;
}

export function keyedPcr({ key, values }: Measured): number | undefined {
  return values.digests && pcrNamedBy(ofType(key, "uint"));
}

export function pcrRegisters({ values }: Measured): Register[] {
  return values["integrity-registers"]?.filter(({ id }) => pcrNamedBy(id) !== undefined) ?? [];
}

export function isQuotedDigest({ key, values }: Measured): boolean {
  return key === undefined && values.digests !== undefined;
}

export function statesPcrs(measured: Measured): boolean {
  return keyedPcr(measured) !== undefined || pcrRegisters(measured).length > 0;
}

/** The PCRs that a reference triple is about. A digest of all quoted PCRs may be about any. */
function pcrsIn(measured: Measured): (number | undefined)[] {
  if (isQuotedDigest(measured)) return Array.from({ length: PCR_COUNT }, (_, index) => index);
  return [keyedPcr(measured), ...pcrRegisters(measured).map(({ id }) => pcrNamedBy(id))];
}

export const tpmMatching: Matching = {
  isRemark: isEvent,
  partsOf: (measurements) =>
    measurements.flatMap(pcrsIn).flatMap((index) => (index === undefined ? [] : `PCR ${index}`)),
};

/** The values that a reference triple has for PCRs. */
export function expectedPcrs(measurements: readonly Measured[]): (pcr: Selected) => Uint8Array | undefined {
  const byIndex = new Map<number | undefined, readonly Digest[] | undefined>();
  for (const measured of measurements) {
    byIndex.set(keyedPcr(measured), measured.values.digests);
    for (const { id, digests } of pcrRegisters(measured)) byIndex.set(pcrNamedBy(id), digests);
  }
  return ({ index, bank }) => digestIn(byIndex.get(index), bank);
}
