import { sameBytes } from "../../../core/bytes.js";
import { quote } from "../../../core/printable.js";
import type { Environment } from "../../comid/environment.js";
import type { Measurement } from "../../comid/measurement.js";
import type { ValueTriple } from "../../comid/triples.js";
import { ofType } from "../../common/of-type.js";
import { type Profile, soundItems, triplesOf } from "../profile.js";
import type { Site } from "../site.js";
import { secondRealmDigest } from "./features.js";
import { checkHashes, checkUnauthorized, isHashSized, wrongKey } from "./platform.js";

/** The initial measurement and the four extensible ones. The keys of 2025 have "cca." before these names. */
export const realmRegisters = ["rim", "rem0", "rem1", "rem2", "rem3"];
export const CCA_RIM = "cca.rim";
export const CCA_RPV = "cca.rpv";
const RPV_SIZE = 64;

function checkTriple2021({ environment, measurements }: ValueTriple, triple: Site): void {
  if (triple.isSound(environment)) checkEnvironment2021(environment, triple.at("environment"));
  for (const [{ value }, outer] of soundItems(measurements, triple.at("measurements"))) {
    const site = outer.at("value");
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
    if (value["raw-value"]) checkPersonalizationValue(value, site);
  }
}

function checkEnvironment2021(environment: Environment, site: Site): void {
  if (!ofType(environment.instance, "bytes")) {
    site.at("instance").error('a realm is named by an instance of type "bytes"; give its RIM there');
  }
  if (environment.class?.id && !ofType(environment.class.id, "uuid")) {
    site.at("class", "id").error('the class id names the owner, as a "uuid"; correct it');
  }
}

function checkPersonalizationValue(value: Measurement["value"], values: Site): void {
  const rpv = ofType(value["raw-value"], "bytes");
  const site = values.at("raw-value");
  if (!rpv) site.error('the personalization value (RPV) is a "raw-value" of type "bytes"; give it');
  // Only a warning, since one of Veraison's valid examples has another size.
  else if (rpv.length !== RPV_SIZE)
    site.warning(`a realm reports an RPV of ${RPV_SIZE} bytes, found ${rpv.length}; correct it`);
}

function checkTriple2025(triple: ValueTriple, outer: Site): void {
  const byKey = new Map<string | undefined, Measurement>();
  for (const [measurement, site] of soundItems(triple.measurements, outer.at("measurements"))) {
    const key = ofType(measurement.key, "string");
    checkUnauthorized(measurement, site);
    if (key === CCA_RPV) checkPersonalizationValue(measurement.value, site.at("value"));
    else if (realmRegisters.some((name) => key === `cca.${name}`)) checkHashes(measurement, site);
    else wrongKey(`one of the texts "${CCA_RIM}", "cca.rem0" to "cca.rem3" and "${CCA_RPV}"`, site);
    if (key !== CCA_RPV && measurement.value.digests?.[1])
      site.at("value", "digests", 1).uses(secondRealmDigest);
    if (!byKey.has(key)) byKey.set(key, measurement);
    else if (key?.startsWith("cca."))
      site.warning(`a realm has one ${quote(key)}; give each state a triple of its own`);
  }
  const rim = byKey.get(CCA_RIM);
  if (!rim && outer.isSound(triple)) {
    outer.at("measurements").error(`the initial measurement (RIM) is missing; add "${CCA_RIM}"`);
  }
  if (outer.isSound(triple.environment))
    checkRealmId(triple.environment, rim, outer.at("environment", "class", "id"));
}

function checkRealmId(environment: Environment, rim: Measurement | undefined, site: Site): void {
  const id = ofType(environment.class?.id, "bytes");
  const digests = rim?.value.digests?.filter(({ value }) => isHashSized(value)) ?? [];
  if (!id) site.error('the class id is the initial measurement (RIM), of type "bytes"; give it');
  else if (!isHashSized(id)) {
    site.error(`the class id is the RIM, whose size is 32, 48 or 64 bytes, found ${id.length}; correct it`);
  } else if (digests.length > 0 && digests.every(({ value }) => !sameBytes(value, id))) {
    site.error(
      `the class id differs from the digest of "${CCA_RIM}", so no realm can match; make them equal`,
    );
  }
}

export const ccaRealm2021: Profile = {
  name: "CCA realm (2021)",
  ids: ["http://arm.com/cca/realm/1"],
  checkComid(comid, tag) {
    for (const [triple, site] of triplesOf(comid, "reference-values", tag)) checkTriple2021(triple, site);
  },
};

export const ccaRealm2025: Profile = {
  name: "CCA realm (2025)",
  ids: ["tag:arm.com,2025:cca_realm#1.0.0"],
  checkComid(comid, tag) {
    for (const [triple, site] of triplesOf(comid, "reference-values", tag)) checkTriple2025(triple, site);
  },
  wording: { distinctiveKey: CCA_RIM },
};
