import type { Comid } from "../comid/comid.js";
import type { Environment } from "../comid/environment.js";
import type { Measurement } from "../comid/measurement.js";
import { algorithmName } from "../common/algorithm-name.js";
import { ofType } from "../common/of-type.js";
import { readableTagId } from "../common/tag-id.js";
import { nameBasedUuid } from "../common/uuid.js";
import type { Profile } from "./profile.js";
import type { Site } from "./site.js";

// The profile that microsoft/igvm writes: one launch measurement, and the security version that it stands for.

export const igvmPlatforms = {
  tdx: { vendor: "Intel", model: "TDX", key: "MRTD", algorithm: "sha-384" },
  snp: { vendor: "AMD", model: "SEV-SNP", key: "MEASUREMENT", algorithm: "sha-384" },
  vbs: { vendor: "Microsoft", model: "VBS", key: "MEASUREMENT", algorithm: "sha-256" },
};
type Platform = (typeof igvmPlatforms)[keyof typeof igvmPlatforms];

const TAG_ID_NAMESPACE = "85f3f1c2-22a8-441e-a1b9-bccfb63ed5f7";

function checkComid(comid: Comid, tag: Site): void {
  // Each rule depends on the platform, which a faulty tag may not show, so such a tag is not checked.
  if (tag.context.faults > 0) return;
  const references = tag.at("triples", "reference-values");
  const reference = theOnly(comid.triples["reference-values"], "reference triple", references);
  const platform = reference && platformOf(reference.environment, references.at(0, "environment"));
  if (!reference || !platform) return;
  checkDigest(reference.measurements, platform, references.at(0, "measurements"));
  checkSeries(comid, platform, tag.at("triples", "conditional-endorsement-series"));
  const id = nameBasedUuid(TAG_ID_NAMESPACE, `${platform.vendor}/${platform.model}`);
  if (readableTagId(comid["tag-identity"].id)?.toLowerCase() !== id)
    tag
      .at("tag-identity", "id")
      .error(`the tag id for ${platform.vendor}/${platform.model} is ${id}; use that`);
}

function theOnly<T>(list: readonly T[] | undefined, what: string, site: Site): T | undefined {
  if (list?.length === 1) return list[0];
  site.error(`needs exactly one ${what}, and found ${list?.length ?? 0}; give one`);
  return undefined;
}

function platformOf({ class: named, instance, group }: Environment, site: Site): Platform | undefined {
  if (instance || group) site.error("takes no instance or group; leave them out");
  const all = Object.values(igvmPlatforms);
  const platform = all.find(({ vendor, model }) => named?.vendor === vendor && named.model === model);
  const known = all.map(({ vendor, model }) => `${vendor}/${model}`).join(", ");
  if (!platform) site.error(`the vendor and model must be one of ${known}; correct them`);
  return platform;
}

function checkDigest(measurements: readonly Measurement[], { key, algorithm }: Platform, list: Site): void {
  const measurement = theOnly(measurements, "measurement", list);
  if (!measurement) return;
  if (ofType(measurement.key, "string") !== key)
    list.at(0).error(`the key must be the text "${key}"; correct it`);
  const site = list.at(0, "value");
  const digest = theOnly(measurement.value.digests, "digest", site);
  if (digest && algorithmName(digest.algorithm) !== algorithm)
    site.error(`the digest must be ${algorithm}; correct it`);
}

function checkSeries({ triples }: Comid, platform: Platform, list: Site): void {
  const triple = theOnly(triples["conditional-endorsement-series"], "series triple", list);
  if (!triple) return;
  const { environment, measurements } = triple.condition;
  const condition = list.at(0, "condition");
  if (
    (platformOf(environment, condition.at("environment")) ?? platform) !== platform ||
    measurements.length > 0
  )
    condition.error("the condition must be the reference triple's environment alone; correct it");
  const entry = theOnly(triple.series, "entry in the series", list.at(0, "series"));
  if (!entry) return;
  checkDigest(entry.selection, platform, list.at(0, "series", 0, "selection"));
  const site = list.at(0, "series", 0, "addition");
  const addition = theOnly(entry.addition, "measurement", site);
  if (addition && ofType(addition.value.svn, "exact-value") === undefined)
    site.at(0, "value").error('needs an "svn" of type "exact-value"; give it');
}

export const igvm: Profile = {
  name: "IGVM launch measurement",
  ids: ["tag:microsoft.com,2026:launch-measurement/v1"],
  checkComid,
};
