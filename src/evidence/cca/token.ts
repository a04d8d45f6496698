import type { Environment } from "../../formats/comid/environment.js";
import { optional, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { checked } from "../../schema/rules.js";
import { bytes, sized, text, uint } from "../../schema/scalars.js";
import type { Infer } from "../../schema/schema.js";
import { hash, softwareComponent } from "../psa/token.js";

// draft-ffm-rats-cca-token, under the names that Veraison's JSON gives its claims.

/** The tag of RMM 1.0, and that of the later collection, whose members name their media type. */
export const collectionTags: readonly unknown[] = [399, 907];
export const PLATFORM_TOKEN = 44234;
export const REALM_TOKEN = 44241;

/** Under each of these, the platform's challenge is the hash of the realm's key. */
export const platformProfiles = [
  "http://arm.com/CCA-SSD/1.0.0",
  "tag:arm.com,2023:cca_platform#1.0.0",
  "tag:arm.com,2024:cca_platform#2.0.0",
];
/** A realm of the first generation names no profile. */
export const realmProfiles = [undefined, "tag:arm.com,2023:realm#1.0.0", "tag:arm.com,2024:realm#2.0.0"];

const EXTENSIBLE_MEASUREMENTS = 4;
const exactly = (length: number) => sized(bytes, String(length), (size) => size === length);

export const platformClaims = map(
  {
    "cca-platform-profile": required(265, text),
    "cca-platform-challenge": required(10, hash),
    "cca-platform-implementation-id": required(2396, exactly(32)),
    "cca-platform-instance-id": required(256, exactly(33)),
    "cca-platform-config": required(2401, bytes),
    "cca-platform-lifecycle": required(2395, uint),
    "cca-platform-sw-components": required(2399, list(softwareComponent)),
    "cca-platform-service-indicator": optional(2400, text),
    "cca-platform-hash-algo-id": required(2402, text),
  },
  { extensible: true },
);
export type PlatformClaims = Infer<typeof platformClaims>;

const extensibleMeasurements = checked(list(hash), ({ length }, context) => {
  if (length === EXTENSIBLE_MEASUREMENTS) return;
  const message = `a realm has ${EXTENSIBLE_MEASUREMENTS} extensible measurements, found ${length}; get the token again`;
  context.error("wrong-length", message);
});

export const realmClaims = map(
  {
    "cca-realm-profile": optional(265, text),
    "cca-realm-challenge": required(10, exactly(64)),
    "cca-realm-personalization-value": required(44235, exactly(64)),
    "cca-realm-hash-algo-id": required(44236, text),
    "cca-realm-public-key": required(44237, bytes),
    "cca-realm-initial-measurement": required(44238, hash),
    "cca-realm-extensible-measurements": required(44239, extensibleMeasurements),
    "cca-realm-public-key-hash-algo-id": required(44240, text),
  },
  { extensible: true },
);
export type RealmClaims = Infer<typeof realmClaims>;

export function platformEnvironment(claims: PlatformClaims): Environment {
  return {
    class: { id: { type: "bytes", value: claims["cca-platform-implementation-id"] } },
    instance: { type: "ueid", value: claims["cca-platform-instance-id"] },
  };
}
