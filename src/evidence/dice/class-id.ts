import { toHex } from "../../core/bytes.js";
import { formatOid } from "../../core/oid.js";
import type { Environment } from "../../formats/comid/environment.js";
import { ofType } from "../../formats/common/of-type.js";
import type { Matching } from "../claims.js";

type ClassId = NonNullable<NonNullable<Environment["class"]>["id"]>;

/** The first bytes of the OIDs under 1.2, 1.3, 2.16, 2.23 and 2.25, which are those that vendors have. */
const oidStarts = [0x2a, 0x2b, 0x60, 0x67, 0x69];

/** DICE and SPDM give the bytes of a class id without its type. This picks the type that reads best. */
export function classIdOf(value: Uint8Array): ClassId {
  if (oidStarts.includes(value[0] ?? 0) && formatOid(value)) return { type: "oid", value };
  return { type: "bytes", value };
}

export function describeClassId(value: Uint8Array): string {
  return (ofType(classIdOf(value), "oid") && formatOid(value)) ?? toHex(value);
}

/** A reference value's class id matches by its bytes, whatever its type. */
export const untypedClassIds: Matching = {
  environment(environment) {
    const id = environment.class?.id;
    if (!id || !("value" in id) || !(id.value instanceof Uint8Array)) return environment;
    return { ...environment, class: { ...environment.class, id: classIdOf(id.value) } };
  },
};
