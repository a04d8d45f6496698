import { type Finding, failure } from "../core/findings.js";
import { type Content, type Input, readInput } from "../core/input.js";
import { quote } from "../core/printable.js";
import type { Report } from "../core/report.js";
import { type CryptoKey, cryptoKey } from "../formats/comid/crypto-key.js";
import { outsidePeriod } from "../formats/common/validity.js";
import { profileWithId } from "../formats/profiles/registry.js";
import type { Manifest } from "../manifest/manifest.js";
import { openManifest } from "../manifest/open.js";
import { type ManifestTrust, noteUnverified, trustIn } from "../manifest/trust.js";
import { scratchContext } from "../schema/context.js";
import type { Json } from "../schema/schema.js";
import type { Origin } from "./claims.js";
import { signerKeys } from "./signer-keys.js";

/**
 * A manifest, optionally with its `authority`: the keys of whoever vouches for it, each written as `{type, value}` as
 * in a template.
 */
export type AppraisalManifest = Input | { manifest: Input; authority: readonly Json[] };

export interface ManifestSource {
  readonly content: Content;
  readonly manifest: Manifest;
  readonly origin: Origin;
}

/** A manifest that was opened with the appraisal's trust options, and what was found while opening it. */
export interface OpenedManifest {
  readonly content: Content;
  readonly opened: Manifest;
  readonly findings: readonly Finding[];
}

/** Reports an error for each manifest that cannot be read, is out of date or, with trust options, does not verify. */
export async function openSources(
  given: readonly (AppraisalManifest | OpenedManifest)[],
  options: ManifestTrust & { baseRules?: boolean },
  report: Report,
): Promise<ManifestSource[]> {
  // `at` and `allowExpired` alone do not turn verification on, since dates are checked either way.
  const verifying = trustIn({ ...options, at: undefined, allowExpired: undefined }) !== undefined;
  // Standard input can be read only once.
  const trust = verifying
    ? { ...options, key: options.key === "-" ? readInput("-", report) : options.key }
    : undefined;
  const sources: ManifestSource[] = [];
  for (const item of given) {
    await report.attempt(async () => {
      const { content, manifest, authority } = await open(item, trust, report);
      if (!trust) judgeDates(manifest, options, report);
      noteUnverified(manifest, report);
      if (!options.baseRules) warnOfProfiles(manifest, report);
      const keys = authority ? parseAuthority(authority) : signerKeys(manifest);
      sources.push({ content, manifest, origin: { authority: keys, profile: manifest.profiles[0] } });
    });
  }
  return sources;
}

async function open(
  item: AppraisalManifest | OpenedManifest,
  trust: ManifestTrust | undefined,
  report: Report,
): Promise<Omit<ManifestSource, "origin"> & { authority?: readonly Json[] }> {
  if (typeof item === "object" && "opened" in item) {
    const { errors } = report;
    for (const finding of item.findings) report.add(finding);
    report.stopOnErrors(errors);
    return { content: item.content, manifest: item.opened };
  }
  const { manifest: input, authority } =
    typeof item === "object" && "manifest" in item ? item : { manifest: item, authority: undefined };
  const content = readInput(input, report);
  return { content, manifest: await openManifest(content, trust, report, { ignoreDates: true }), authority };
}

/** Opens a vendor's own RIMs. They depart from the SWID schema and the user cannot fix that, so it is only a notice. */
export const openVendorSources: typeof openSources = async (given, options, outer) => {
  const report = outer.aside({ ...outer.options, strict: false });
  const sources = await openSources(given, options, report);
  for (const finding of report.findings) {
    const isDeparture = finding.code === "swid-schema" && finding.severity === "warning";
    outer.add(isDeparture ? { ...finding, severity: "notice" } : finding);
  }
  return sources;
};

function judgeDates(
  { file, periods }: Manifest,
  { at = new Date(), allowExpired }: ManifestTrust,
  report: Report,
): void {
  if (Number.isNaN(at.getTime())) throw failure("usage", "the time to judge dates at is no valid date");
  for (const period of periods) {
    if (!period)
      report.error("invalid-value", "a validity period cannot be read; have the manifest made again", {
        file,
      });
    const outside = period && outsidePeriod(period, at);
    if (!outside) continue;
    const place = { file, ...period.place?.() };
    if (outside.code !== "expired")
      report.error(outside.code, `${outside.message}; pass --at to judge at another time`, place);
    else if (allowExpired) report.warning(outside.code, outside.message, place);
    else
      report.error(
        outside.code,
        `${outside.message}; get a current one, or pass --at or --allow-expired`,
        place,
      );
  }
}

function warnOfProfiles({ file, profiles }: Manifest, report: Report): void {
  for (const id of profiles.filter((profile) => !profileWithId(profile, report))) {
    const message = `the profile ${quote(id)} is not known and may change any rule, so nothing in this manifest matches`;
    report.warning("profile-unknown", message, { file });
  }
}

export function parseAuthority(keys: readonly Json[]): CryptoKey[] {
  const context = scratchContext();
  const parsed = keys.map((key) => cryptoKey.parse(key, context));
  const fault = context.options.report.findings.find(({ severity }) => severity === "error")?.message;
  if (fault === undefined && context.deferred.length === 0) return parsed;
  throw failure("usage", `an authority is a key as {type, value}: ${fault ?? "no file is read for it"}`);
}
