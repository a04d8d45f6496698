import { hashAlgorithm } from "../../../../core/digests.js";
import { quote } from "../../../../core/printable.js";
import type { Comid } from "../../../comid/comid.js";
import type { Environment } from "../../../comid/environment.js";
import { type Measurement, rawValue } from "../../../comid/measurement.js";
import type { KeyTriple } from "../../../comid/triples.js";
import type { Digest } from "../../../common/digest.js";
import { ofType } from "../../../common/of-type.js";
import { environmentsOf, measurementsOf } from "../../parts.js";
import { triplesOf } from "../../profile.js";
import type { Site } from "../../site.js";
import { CCA_CONFIG } from "../cca-platform.js";
import {
  componentFields,
  describeValue,
  implementationIdTypes,
  isHashSized,
  type Year,
} from "../platform.js";

/**
 * Rewrites a PSA or CCA platform's CoMID for one year's profile. `component` is the key that components have in 2025.
 */
export function migratePlatform(comid: Comid, to: Year, component: string, tag: Site): void {
  for (const environment of environmentsOf(comid, tag)) moveImplementationId(environment, to);
  for (const [measurement, site] of measurementsOf(comid, tag)) {
    if (to === 2025) {
      componentTo2025(measurement, component, site);
      configurationTo2025(measurement, site);
    } else if (ofType(measurement.key, "string") === component) componentTo2021(measurement, site);
    else if (ofType(measurement.key, "string") === CCA_CONFIG) configurationTo2021(measurement, site);
  }
  for (const kind of ["dev-identity-keys", "attester-verification-keys"] as const) {
    for (const [triple, site] of triplesOf(comid, kind, tag)) dropKeyCondition(triple, to, component, site);
  }
}

/**
 * Drops a key triple's condition on a measurement key, which cannot be translated: a key of 2021 names one component,
 * and the key of 2025 is the same for all of them.
 */
function dropKeyCondition(triple: KeyTriple, to: Year, component: string, site: Site): void {
  const { mkey, ...rest } = triple.conditions ?? {};
  const ofOtherYear =
    to === 2025
      ? (ofType(mkey, "psa.refval-id") ?? ofType(mkey, "cca.platform-config-id")) !== undefined
      : [component, CCA_CONFIG].includes(ofType(mkey, "string") ?? "");
  if (!ofOtherYear) return;
  site.at("conditions", "mkey").loss("a condition on a measurement key of the other year");
  triple.conditions = Object.keys(rest).length > 0 ? rest : undefined;
}

function moveImplementationId({ class: environmentClass }: Environment, to: Year): void {
  const value = ofType(environmentClass?.id, implementationIdTypes[to === 2025 ? 2021 : 2025]);
  if (environmentClass && value?.length === 32)
    environmentClass.id = { type: implementationIdTypes[to], value };
}

/** The profiles of 2025 name an algorithm, and those of 2021 number it. */
export function digestsFor(year: Year, digests: readonly Digest[]): Digest[] {
  return digests.map(({ algorithm, value }) => {
    const known = hashAlgorithm(algorithm);
    return { algorithm: (year === 2025 ? known?.name : known?.id) ?? algorithm, value };
  });
}

/** Removes `authorized-by` and every value that is not `allowed` from a measurement, and reports each as a loss. */
export function keepOnly(allowed: readonly string[], measurement: Measurement, site: Site): void {
  if (measurement["authorized-by"]) site.at("authorized-by").loss('"authorized-by"');
  delete measurement["authorized-by"];
  for (const name of Object.keys(measurement.value).filter((name) => !allowed.includes(name))) {
    site.at("value", name).loss(`${describeValue(name, measurement.value)} in this measurement`);
    Reflect.deleteProperty(measurement.value, name);
  }
}

function componentTo2025(measurement: Measurement, key: string, site: Site): void {
  const id = ofType(measurement.key, "psa.refval-id");
  if (!id) return;
  const { value } = measurement;
  keepOnly(componentFields, measurement, site);
  if (id.extensions) site.at("key").loss('"extensions" in a key');
  if (value.cryptokeys) site.at("value", "cryptokeys").loss("other keys beside the signer id");
  if (id.label !== undefined && (value.name ?? id.label) !== id.label) {
    site.at("value", "name").loss("a name beside the label");
  }
  if (id.version !== undefined && (value.version?.value ?? id.version) !== id.version) {
    site.at("value", "version").loss("a second version");
    delete value.version;
  }
  measurement.key = { type: "string", value: key };
  if (id.label !== undefined) value.name = id.label;
  if (id.version !== undefined) value.version ??= { value: id.version };
  value.cryptokeys = [{ type: "bytes", value: id["signer-id"] }];
  if (value.digests) value.digests = digestsFor(2025, value.digests);
}

function componentTo2021(measurement: Measurement, site: Site): void {
  const { value } = measurement;
  const signerId = value.cryptokeys?.length === 1 ? ofType(value.cryptokeys[0], "bytes") : undefined;
  if (!signerId || !isHashSized(signerId)) {
    site
      .at("value", "cryptokeys")
      .error('a software component needs its signer id, as one key of type "bytes"; add it');
    return;
  }
  const { name: label, version } = value;
  measurement.key = {
    type: "psa.refval-id",
    value: { label, version: version?.value, "signer-id": signerId },
  };
  delete value.name;
  delete value.cryptokeys;
  // The key has no place for a scheme, but the values do.
  if (version?.scheme === undefined && !version?.extensions) delete value.version;
  if (value.digests) value.digests = digestsFor(2021, value.digests);
}

function configurationTo2025(measurement: Measurement, site: Site): void {
  const label = ofType(measurement.key, "cca.platform-config-id");
  if (label === undefined) return;
  if (label !== CCA_CONFIG) site.at("key").loss(`the label ${quote(label)} of the platform configuration`);
  measurement.key = { type: "string", value: CCA_CONFIG };
  const { value } = measurement;
  const bytes = ofType(value["raw-value"], "bytes");
  if (!bytes) {
    keepOnly(["raw-value"], measurement, site);
    return;
  }
  // Without a mask, every bit had to match.
  const mask = value["raw-value-mask"] ?? new Uint8Array(bytes.length).fill(0xff);
  if (site.context.mayRecommend(rawValue.types.masked)) {
    value["raw-value"] = { type: "masked", value: { value: bytes, mask } };
    delete value["raw-value-mask"];
  } else value["raw-value-mask"] = mask;
  keepOnly(["raw-value", "raw-value-mask"], measurement, site);
}

function configurationTo2021(measurement: Measurement, site: Site): void {
  const { value } = measurement;
  const masked = ofType(value["raw-value"], "masked");
  const mask = masked?.mask ?? value["raw-value-mask"];
  if (mask?.some((octet) => octet !== 0xff)) {
    site
      .at("value", "raw-value")
      .loss("the mask of the platform configuration, without which every bit must match");
  }
  measurement.key = { type: "cca.platform-config-id", value: CCA_CONFIG };
  if (masked) value["raw-value"] = { type: "bytes", value: masked.value };
  delete value["raw-value-mask"];
}
