import { quote } from "../../core/printable.js";
import type { Measurement } from "../comid/measurement.js";
import type { ValueTriple } from "../comid/triples.js";
import { checkHashes, checkUnauthorized, isHashSized, ofType, wrongKey } from "./arm.js";
import { type Profile, soundTriples } from "./profile.js";
import type { Site } from "./site.js";

/** The initial measurement and the four extensible ones. The keys of 2025 have "cca." before these names. */
export const realmRegisters = ["rim", "rem0", "rem1", "rem2", "rem3"];
export const CCA_RIM = "cca.rim";
export const CCA_RPV = "cca.rpv";
const RPV_SIZE = 64;

function checkTriple2021({ environment, measurements }: ValueTriple, triple: Site): void {
  if (!ofType(environment.instance, "bytes")) {
    triple
      .at("environment", "instance")
      .error('a realm is named by an instance of type "bytes"; give its RIM there');
  }
  if (environment.class?.id && !ofType(environment.class.id, "uuid")) {
    triple.at("environment", "class", "id").error('the class id names the owner, as a "uuid"; correct it');
  }
  for (const [index, { value }] of measurements.entries()) {
    const site = triple.at("measurements", index, "value");
    const registers = value["integrity-registers"] ?? [];
    if (!registers.some(({ id }) => id === "rim")) {
      site.error('the initial measurement (RIM) is missing; add the integrity register "rim"');
    }
    for (const { id, digests } of registers) {
      const register = site.at("integrity-registers", String(id));
      if (typeof id !== "string" || !realmRegisters.includes(id)) {
        register.error(
          `a realm has no register ${quote(String(id))}; use one of ${realmRegisters.join(", ")}`,
        );
      } else if (!digests.every((digest) => isHashSized(digest.value))) {
        register.error("a digest needs 32, 48 or 64 bytes; correct it");
      }
    }
    if (value["raw-value"] && ofType(value["raw-value"], "bytes")?.length !== RPV_SIZE) {
      site
        .at("raw-value")
        .error(`the personalization value (RPV) is ${RPV_SIZE} bytes, of type "bytes"; correct it`);
    }
  }
}

function checkTriple2025({ environment, measurements }: ValueTriple, triple: Site): void {
  const id = ofType(environment.class?.id, "bytes");
  const idSite = triple.at("environment", "class", "id");
  if (!id) idSite.error('the class id is the initial measurement (RIM), of type "bytes"; give it');
  else if (!isHashSized(id)) {
    idSite.error(`the class id is the RIM, whose size is 32, 48 or 64 bytes, found ${id.length}; correct it`);
  }

  const keys = measurements.map(({ key }) => ofType(key, "string"));
  for (const [index, measurement] of measurements.entries()) {
    const site = triple.at("measurements", index);
    checkMeasurement2025(measurement, site);
    const key = keys[index];
    if (key?.startsWith("cca.") && keys.indexOf(key) < index) {
      site.warning(`a realm has one ${quote(key)}; give each state a triple of its own`);
    }
  }

  const rim = measurements[keys.indexOf(CCA_RIM)];
  if (!rim) triple.at("measurements").error(`the initial measurement (RIM) is missing; add "${CCA_RIM}"`);
  else if (
    id &&
    isHashSized(id) &&
    rim.value.digests?.every(({ value }) => Buffer.compare(value, id) !== 0)
  ) {
    idSite.warning(
      `the class id differs from the digest of "${CCA_RIM}", so no realm can match; make them equal`,
    );
  }
}

function checkMeasurement2025(measurement: Measurement, site: Site): void {
  const key = ofType(measurement.key, "string");
  checkUnauthorized(measurement, site);
  if (key === CCA_RPV) {
    const rpv = ofType(measurement.value["raw-value"], "bytes");
    const rpvSite = site.at("value", "raw-value");
    if (!rpv) rpvSite.error('the personalization value (RPV) is a "raw-value" of type "bytes"; give it');
    else if (rpv.length !== RPV_SIZE) {
      rpvSite.warning(`a realm reports an RPV of ${RPV_SIZE} bytes, found ${rpv.length}; correct it`);
    }
  } else if (realmRegisters.some((name) => key === `cca.${name}`)) checkHashes(measurement, site);
  else wrongKey(`one of the texts "${CCA_RIM}", "cca.rem0" to "cca.rem3" and "${CCA_RPV}"`, site);
}

export const ccaRealm2021: Profile = {
  name: "CCA realm (2021)",
  ids: ["http://arm.com/cca/realm/1"],
  checkComid(comid, tag) {
    for (const [triple, site] of soundTriples(comid, "reference-values", tag)) checkTriple2021(triple, site);
  },
};

export const ccaRealm2025: Profile = {
  name: "CCA realm (2025)",
  ids: ["tag:arm.com,2025:cca_realm#1.0.0"],
  checkComid(comid, tag) {
    for (const [triple, site] of soundTriples(comid, "reference-values", tag)) checkTriple2025(triple, site);
  },
};
