import type { Integer } from "../../cbor/value.js";
import type { Environment } from "../../formats/comid/environment.js";
import { optional, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { bytes, int, sized, text, uint } from "../../schema/scalars.js";
import type { Infer } from "../../schema/schema.js";

// RFC 9783, under the names that Veraison's JSON gives its claims.

/** psa-hash-type */
export const hash = sized(bytes, "32, 48 or 64", (size) => size === 32 || size === 48 || size === 64);

/** psa-software-component */
export const softwareComponent = map({
  "measurement-type": optional(1, text),
  "measurement-value": required(2, hash),
  version: optional(4, text),
  "signer-id": required(5, hash),
  "measurement-description": optional(6, text),
});
export type SoftwareComponent = Infer<typeof softwareComponent>;

const currentKeys = {
  profile: 265,
  client: 2394,
  lifecycle: 2395,
  implementation: 2396,
  bootSeed: 268,
  certification: 2398,
  components: 2399,
  nonce: 10,
  instance: 256,
  service: 2400,
};

/** Those of PSA_IOT_PROFILE_1, which the RFC asks verifiers to accept too. */
const legacyKeys: typeof currentKeys = {
  profile: -75000,
  client: -75001,
  lifecycle: -75002,
  implementation: -75003,
  bootSeed: -75004,
  certification: -75005,
  components: -75006,
  nonce: -75008,
  instance: -75009,
  service: -75010,
};

function claimsUnder(keys: typeof currentKeys) {
  return map(
    {
      "eat-profile": optional(keys.profile, text),
      "psa-client-id": required(keys.client, int),
      "psa-security-lifecycle": required(keys.lifecycle, uint),
      "psa-implementation-id": required(
        keys.implementation,
        sized(bytes, "32", (size) => size === 32),
      ),
      "psa-boot-seed": optional(keys.bootSeed, bytes),
      "psa-certification-reference": optional(keys.certification, text),
      "psa-software-components": required(keys.components, list(softwareComponent)),
      "psa-nonce": required(keys.nonce, hash),
      "psa-instance-id": required(
        keys.instance,
        sized(bytes, "33", (size) => size === 33),
      ),
      "psa-verification-service-indicator": optional(keys.service, text),
    },
    { extensible: true },
  );
}

export type PsaClaims = Infer<ReturnType<typeof claimsUnder>>;

/** One set of claim keys, with what its profile claim may be. */
export interface PsaForm {
  readonly claims: ReturnType<typeof claimsUnder>;
  /** A map with one of these keys is meant to be such a token. */
  readonly marks: readonly number[];
  readonly profiles: readonly (string | undefined)[];
  readonly isLegacy?: boolean;
}

export const psaForms: readonly PsaForm[] = [
  {
    claims: claimsUnder(currentKeys),
    marks: [currentKeys.implementation, currentKeys.components],
    profiles: ["tag:psacertified.org,2023:psa#tfm", "http://arm.com/psa/2.0.0"],
  },
  {
    claims: claimsUnder(legacyKeys),
    marks: [legacyKeys.implementation, legacyKeys.components],
    profiles: ["PSA_IOT_PROFILE_1", "tag:psacertified.org,2019:psa#legacy", undefined],
    isLegacy: true,
  },
];

const lifecycleStates = [
  "unknown",
  "assembly-and-test",
  "psa-rot-provisioning",
  "secured",
  "non-psa-rot-debug",
  "recoverable-psa-rot-debug",
  "decommissioned",
];

/** The low byte is the implementation's own. */
export function lifecycleState(claim: Integer): string {
  return lifecycleStates[Math.floor(Number(claim) / 0x100) / 0x10] ?? "invalid";
}

export function environmentOf(claims: PsaClaims): Environment {
  return {
    class: { id: { type: "bytes", value: claims["psa-implementation-id"] } },
    instance: { type: "ueid", value: claims["psa-instance-id"] },
  };
}
