import { sameBytes, toHex } from "../../core/bytes.js";
import type { Environment } from "../../formats/comid/environment.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import type { Digest } from "../../formats/common/digest.js";
import { ofType } from "../../formats/common/of-type.js";
import {
  CCA_COMPONENT,
  CCA_CONFIG,
  ccaPlatform2021,
  ccaPlatform2025,
  parsecCca,
} from "../../formats/profiles/arm/cca-platform.js";
import { CCA_RPV, ccaRealm2021, ccaRealm2025, realmRegisters } from "../../formats/profiles/arm/cca-realm.js";
import { implementationOf } from "../../formats/profiles/arm/veraison/stored.js";
import type { Measured } from "../../formats/profiles/profile.js";
import {
  type Claim,
  type EvidenceClaims,
  type EvidenceTriple,
  evidenceTriple,
  type Matching,
} from "../claims.js";
import type { ClaimSetting } from "../format.js";
import { psaMatching } from "../psa/claims.js";
import { lifecycleState } from "../psa/token.js";
import type { CcaToken } from "./read.js";
import { type PlatformClaims, platformEnvironment } from "./token.js";

export const DEBUG_STATE = "non-platform-rot-debug";

/** The states are PSA's, with "platform" in their names. */
export function lifecycleOf({ platform }: CcaToken): string {
  return lifecycleState(platform.claims["cca-platform-lifecycle"]).replace("psa-", "platform-");
}

/** The challenges and the realm's key are left out, since no profile has reference values for them. */
export function claimsOf(token: CcaToken, setting?: ClaimSetting): EvidenceClaims {
  return { triples: [platformTriple(token, setting), realmTriple(token, setting)] };
}

function keyed(key: string, value: Measurement["value"]): Measurement {
  return { key: { type: "string", value: key }, value };
}

function platformTriple(token: CcaToken, setting?: ClaimSetting): EvidenceTriple {
  const { claims } = token.platform;
  const components = claims["cca-platform-sw-components"].map((component, index): Claim => {
    const { "measurement-type": name, version } = component;
    const values: Measurement["value"] = {
      digests: [token.components[index] as Digest],
      ...(name !== undefined && { name }),
      cryptokeys: [{ type: "bytes", value: component["signer-id"] }],
    };
    return {
      measurement: keyed(
        CCA_COMPONENT,
        version === undefined ? values : { ...values, version: { value: version } },
      ),
      kind: "stable",
      comment: "A software component of the platform: its digest, and the hash of the key that signed it.",
      // Veraison refuses a version here, and the digest already decides it.
      learnAs: [keyed(CCA_COMPONENT, values)],
    };
  });
  const configuration = configurationClaims(claims, setting);
  const environment = platformEnvironment(claims);
  const platform = { name: "platform", requiresEvery: "measurement" };
  if (lifecycleOf(token) !== DEBUG_STATE)
    return evidenceTriple(environment, [...components, ...configuration], {
      ...platform,
      profile: ccaPlatform2025.ids[0],
    });
  // Arm's profile has no place for this flag, so only a CoRIM without a profile can ask for it.
  const debug: Claim = {
    measurement: { value: { flags: { "is-debug": true } } },
    kind: "stable",
    comment: "The platform is open to debugging outside its root of trust.",
  };
  const debugging = { reason: `the platform's lifecycle is ${DEBUG_STATE}` };
  return evidenceTriple(environment, [...components, ...configuration, debug], { ...platform, debugging });
}

/** In 2021 a manifest gives the configuration a label of its own choice, so it is claimed under those labels too. */
function configurationClaims(claims: PlatformClaims, setting?: ClaimSetting): Claim[] {
  const { "cca-platform-config": config, "cca-platform-implementation-id": id } = claims;
  const value = { "raw-value": { type: "bytes", value: config } } as const;
  const own: Claim = {
    measurement: keyed(CCA_CONFIG, value),
    kind: "stable",
    comment: "The platform's configuration, and a mask of the bits that must match.",
    learnAs: [keyed(CCA_CONFIG, { ...value, "raw-value-mask": new Uint8Array(config.length).fill(0xff) })],
  };
  const asked = (setting?.references ?? [])
    .filter(({ environment }) => implementationOf(environment) === toHex(id))
    .flatMap(({ measurements }) => measurements);
  const labelled = asked.filter(({ key }) => ofType(key, "cca.platform-config-id") !== undefined);
  const equal = labelled.find(({ values }) =>
    sameBytes(ofType(values["raw-value"], "bytes") ?? new Uint8Array(), config),
  );
  const required =
    equal ?? (asked.some(({ key }) => ofType(key, "string") === CCA_CONFIG) ? undefined : labelled[0]);
  const labelOf = (measured?: Measured) => ofType(measured?.key, "cca.platform-config-id");
  // A reference triple must match one of these forms. The others count as per-boot, so they are compared only where a
  // triple states them.
  const others = [...new Set(labelled.map(labelOf))].map(
    (label = ""): Claim => ({
      measurement: { key: { type: "cca.platform-config-id", value: label }, value },
      kind: label === labelOf(required) ? "stable" : "per-boot",
    }),
  );
  return [required ? { ...own, kind: "per-boot" } : own, ...others];
}

function realmTriple({ realm, registers }: CcaToken, setting?: ClaimSetting): EvidenceTriple {
  const rpv = { type: "bytes", value: realm.claims["cca-realm-personalization-value"] } as const;
  const claims = registers.map(
    (digest, index): Claim => ({
      measurement: keyed(`cca.${realmRegisters[index]}`, { digests: [digest] }),
      kind: "stable",
      comment:
        index === 0
          ? "The realm's initial measurement (RIM): what it held when it started."
          : `Extensible measurement (REM) ${index - 1}: what the realm has recorded since it started.`,
    }),
  );
  claims.push({
    measurement: keyed(CCA_RPV, { "raw-value": rpv }),
    kind: "stable",
    comment: "The personalization value (RPV) that the host gave the realm. Remove it to accept any.",
  });
  const of2021: Claim = {
    measurement: {
      value: {
        "integrity-registers": registers.map((digest, index) => ({
          id: realmRegisters[index] as string,
          digests: [digest],
        })),
        "raw-value": rpv,
      },
    },
    kind: "stable",
  };
  const asked = setting?.references.flatMap(({ measurements }) => measurements) ?? [];
  const forms = [
    ...(asked.some(isRealm2021) && !asked.some(isRealm2025) ? [] : claims),
    ...(asked.some(isRealm2021) ? [of2021] : []),
  ];
  const id = { type: "bytes", value: realm.claims["cca-realm-initial-measurement"] } as const;
  return evidenceTriple({ class: { id } }, forms, { name: "realm", profile: ccaRealm2025.ids[0] });
}

/** In 2021, one measurement without a key has all of a realm's registers. */
function isRealm2021({ key, values }: Measured): boolean {
  return key === undefined && values["integrity-registers"] !== undefined;
}

function isRealm2025({ key }: Measured): boolean {
  return /^cca\.r(?:im|em\d|pv)$/.test(ofType(key, "string") ?? "");
}

const profiles = [ccaPlatform2021, ccaPlatform2025, ccaRealm2021, ccaRealm2025, parsecCca];

/** draft-ydb-rats-cca-endorsements. A platform is matched as a PSA device is. */
export const ccaMatching: Matching = {
  ...psaMatching,
  refuses: (profile) => (profiles.includes(profile) ? undefined : `its profile is ${profile.name}, not CCA`),
  environment: (environment) => psaMatching.environment?.(realmOf2021(environment) ?? environment),
  componentKey: CCA_COMPONENT,
  partsOf: (measurements) => measurements.flatMap(realmPartsOf),
  // A realm's owner chooses which registers to pin, so only the platform's triple sets this.
  requiresEvery: undefined,
};

function realmPartsOf(measured: Measured): string[] {
  return isRealm2025(measured)
    ? [String(ofType(measured.key, "string"))]
    : (measured.values["integrity-registers"] ?? []).map(({ id }) => `cca.${id}`);
}

/** In 2021 the RIM is the instance, and the class names the owner, which no token does. */
function realmOf2021({ class: owner, instance, group }: Environment): Environment | undefined {
  const rim = ofType(instance, "bytes");
  if (!rim || ofType(owner?.id, "bytes") || ofType(owner?.id, "psa.impl-id")) return undefined;
  return { class: { id: { type: "bytes", value: rim } }, group };
}
