import { hashAlgorithm } from "../../core/digests.js";
import { quote } from "../../core/printable.js";
import type { Measurement } from "../../formats/comid/measurement.js";
import { algorithmName } from "../../formats/common/algorithm-name.js";
import { ofType } from "../../formats/common/of-type.js";
import { PSA_COMPONENT, psa2021, psa2025 } from "../../formats/profiles/arm/psa.js";
import { sharedKeys } from "../../formats/profiles/conventions.js";
import type { Measured } from "../../formats/profiles/profile.js";
import { type Claim, type EvidenceClaims, evidenceTriple, type Matching } from "../claims.js";
import { environmentOf, type PsaClaims, type SoftwareComponent } from "./token.js";

/** The nonce and the boot seed are left out, since no profile has reference values for them. */
export function claimsOf(token: PsaClaims): EvidenceClaims {
  const claims = token["psa-software-components"].map((component): Claim => {
    const name = component["measurement-type"];
    const comment = `The software component${name === undefined ? "" : ` ${quote(name)}`}: its digest, and the id of its signer.`;
    return { measurement: measurementOf(component), kind: "stable", comment };
  });
  return {
    profile: psa2025.ids[0],
    triples: [evidenceTriple(environmentOf(token), claims, { name: "psa" })],
  };
}

function measurementOf(component: SoftwareComponent): Measurement {
  const { "measurement-type": name, "measurement-value": value, version } = component;
  const algorithm = algorithmIn(component["measurement-description"]) ?? `sha-${value.length * 8}`;
  return {
    key: { type: "string", value: PSA_COMPONENT },
    value: {
      ...(version !== undefined && { version: { value: version } }),
      digests: [{ algorithm, value }],
      ...(name !== undefined && { name }),
      cryptokeys: [{ type: "bytes", value: component["signer-id"] }],
    },
  };
}

/** The algorithm that a measurement's description names. Firmware may add to the name, as in "TF-M_SHA256MemPreXIP". */
function algorithmIn(description: string | undefined): string | undefined {
  if (!description?.trim()) return undefined;
  const [, bits] = /sha-?(256|384|512)(?![-/_]?\d)/i.exec(description) ?? [];
  return hashAlgorithm(algorithmName(description))?.name ?? (bits ? `sha-${bits}` : description);
}

/** draft-fdb-rats-psa-endorsements. A token has no vendor, no model and no version scheme. */
export const psaMatching: Matching = {
  refuses: (profile) =>
    profile === psa2021 || profile === psa2025 ? undefined : `its profile is ${profile.name}, not PSA`,
  environment({ class: inner, instance, group }) {
    const id = inner?.id;
    if (instance) return { ...(id && { class: { id } }), instance };
    // A token names no group. The group is kept, so that a triple for only some devices does not match it.
    return id && { class: { id }, ...(group && { group }) };
  },
  values: withoutScheme,
  lacks: (measurements) =>
    measurements.some(isIncomplete) ? "a software component lacks its digest or its signer id" : undefined,
  requiresEvery: "software component",
};

function isComponent({ key }: Measured): boolean {
  return sharedKeys.includes(ofType(key, "string") ?? "");
}

function isIncomplete(measured: Measured): boolean {
  return isComponent(measured) && !(measured.values.digests && measured.values.cryptokeys);
}

function withoutScheme(measured: Measured): Measured["values"] {
  const { values } = measured;
  if (!isComponent(measured) || values.version?.scheme === undefined) return values;
  const { scheme: _, ...version } = values.version;
  return { ...values, version };
}
