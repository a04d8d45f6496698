import { CCA_CONFIG, type Measurement } from "../../comid/measurement.js";
import type { ValueTriple } from "../../comid/triples.js";
import { ofType } from "../../common/of-type.js";
import { type Profile, soundItems, triplesOf } from "../profile.js";
import type { Site } from "../site.js";
import { componentVersion, maskedConfiguration } from "./features.js";
import {
  checkAttestationKeys,
  checkOnly,
  checkPlatformIds,
  checkRefvalComponent,
  checkSoftwareComponent,
  checkUnauthorized,
  conventionsOf2021,
  wrongKey,
} from "./platform.js";

export const CCA_COMPONENT = "cca.software-component";
export { CCA_CONFIG };
export const PARSEC_CCA = "tag:github.com/parallaxsecond,2023-03-03:cca";

function checkMeasurement2021(measurement: Measurement, site: Site): void {
  if (ofType(measurement.key, "psa.refval-id")) checkRefvalComponent(measurement, site);
  else if (ofType(measurement.key, "cca.platform-config-id") === undefined) {
    wrongKey('of type "psa.refval-id" or "cca.platform-config-id"', site);
  } else if (!ofType(measurement.value["raw-value"], "bytes")) {
    site
      .at("value", "raw-value")
      .error('the platform configuration is a "raw-value" of type "bytes"; give it');
  }
}

function checkMeasurements2025(triple: ValueTriple, outer: Site): void {
  const seen = new Set<string | undefined>();
  for (const [measurement, site] of soundItems(triple.measurements, outer.at("measurements"))) {
    const key = ofType(measurement.key, "string");
    if (key === CCA_COMPONENT) {
      checkSoftwareComponent(measurement, site);
      if (measurement.value.version) site.at("value", "version").uses(componentVersion);
    } else if (key !== CCA_CONFIG) wrongKey(`the text "${CCA_COMPONENT}" or "${CCA_CONFIG}"`, site);
    else {
      if (seen.has(key)) site.error("a triple has one platform configuration; keep one");
      checkConfiguration(measurement, site);
    }
    seen.add(key);
  }
  // The draft wants the whole platform in one triple. This is only a warning, since Veraison accepts a part of it.
  for (const key of outer.isSound(triple) ? [CCA_COMPONENT, CCA_CONFIG] : []) {
    if (!seen.has(key)) outer.warnOnce(`a triple should describe the whole platform; add a "${key}"`);
  }
}

function checkConfiguration(measurement: Measurement, site: Site): void {
  const { "raw-value": rawValue, "raw-value-mask": mask } = measurement.value;
  checkUnauthorized(measurement, site);
  // The draft has the type "masked", and Veraison takes only bytes with a mask beside them.
  if (ofType(rawValue, "masked")) site.at("value", "raw-value").uses(maskedConfiguration);
  else if (!ofType(rawValue, "bytes") || !mask) {
    site
      .at("value", "raw-value")
      .error(
        'the platform configuration is a "raw-value" with a "raw-value-mask", or one of type "masked"; give it',
      );
  }
  const bytes = ofType(rawValue, "bytes");
  if (bytes && mask && bytes.length !== mask.length) {
    site
      .at("value", "raw-value-mask")
      .warning("the mask and the value differ in length, so nothing can match; make them equal");
  }
  const allowed = ofType(rawValue, "masked") ? ["raw-value"] : ["raw-value", "raw-value-mask"];
  checkOnly(allowed, "the platform configuration", measurement, site);
}

function isConfiguration2021(key: Measurement["key"]): boolean {
  return ofType(key, "cca.platform-config-id") === CCA_CONFIG;
}

export const ccaPlatform2021: Profile = {
  ...conventionsOf2021,
  name: "CCA platform (2021)",
  ids: ["http://arm.com/cca/ssd/1"],
  checkComid(comid, tag) {
    for (const [{ environment, measurements }, site] of triplesOf(comid, "reference-values", tag)) {
      checkPlatformIds(environment, 2021, site);
      for (const [measurement, inner] of soundItems(measurements, site.at("measurements"))) {
        checkMeasurement2021(measurement, inner);
      }
    }
    checkAttestationKeys(comid, 2021, tag);
  },
  componentKey: CCA_COMPONENT,
  restate: (measurement, componentKey) =>
    isConfiguration2021(measurement.key)
      ? { key: { type: "string", value: CCA_CONFIG }, values: measurement.value }
      : conventionsOf2021.restate(measurement, componentKey),
  wording: {
    ...conventionsOf2021.wording,
    key: (key) => (isConfiguration2021(key) ? { key: CCA_CONFIG } : conventionsOf2021.wording.key(key)),
  },
};

export const ccaPlatform2025: Profile = {
  name: "CCA platform (2025)",
  ids: ["tag:arm.com,2025:cca_platform#1.0.0"],
  checkComid(comid, tag) {
    for (const [triple, site] of triplesOf(comid, "reference-values", tag)) {
      checkPlatformIds(triple.environment, 2025, site);
      checkMeasurements2025(triple, site);
    }
    checkAttestationKeys(comid, 2025, tag);
  },
  componentKey: CCA_COMPONENT,
};

/** Parsec attests a key with a CCA token, and its endorsements are those of the platform. */
export const parsecCca: Profile = {
  ...ccaPlatform2025,
  name: "Parsec CCA",
  ids: [PARSEC_CCA],
  // The id stayed the same when Veraison went from the form of 2021 to that of 2025.
  checkComid(comid, tag) {
    const triples = [
      ...triplesOf(comid, "reference-values", tag),
      ...triplesOf(comid, "attester-verification-keys", tag),
    ];
    const isOf2021 = triples.some(([{ environment }]) => ofType(environment?.class?.id, "psa.impl-id"));
    (isOf2021 ? ccaPlatform2021 : ccaPlatform2025).checkComid?.(comid, tag);
  },
};
