import type { Comid } from "../comid/comid.js";
import type { Environment } from "../comid/environment.js";
import type { Measurement } from "../comid/measurement.js";
import { algorithmName } from "../common/algorithm-name.js";
import { ofType } from "../common/of-type.js";
import { environments, measurementKeys, onlyCertificates } from "../generations/servers/refusals.js";
import type { Rule } from "../generations/servers/statements.js";
import { overrideOf, type Profile, soundItems, triplesOf } from "./profile.js";
import { checkWith } from "./server-rules.js";
import type { Site } from "./site.js";
import { tcbDifferences } from "./snp-tcb.js";

// draft-deeglaze-amd-sev-snp-corim-profile. Veraison has it under the id of 2024, with rules of its own.

export const SNP_PROFILE_2024 = "tag:amd.com,2024:snp-corim-profile";
const SNP_PROFILE_2025 = "tag:amd.com,2025:snp-corim-profile";
/** For a CoRIM of AMD's root keys. */
export const ARK_PROFILE = "https://amd.com/ark";

/** A VCEK belongs to a chip, and a VLEK to a cloud provider. */
export const snpClassIds = { byChip: "1.3.6.1.4.1.3704.3.1", byProvider: "1.3.6.1.4.1.3704.3.2" };

/** The measurement key of each field of a report. */
export const snpKeys = {
  VERSION: 0,
  GUEST_SVN: 1,
  POLICY: 2,
  FAMILY_ID: 3,
  IMAGE_ID: 4,
  VMPL: 5,
  CURRENT_TCB: 6,
  PLATFORM_INFO: 7,
  REPORT_DATA: 640,
  MEASUREMENT: 641,
  HOST_DATA: 642,
  ID_KEY_DIGEST: 643,
  AUTHOR_KEY_DIGEST: 644,
  REPORT_ID: 645,
  REPORT_ID_MA: 646,
  REPORTED_TCB: 647,
  CPUID_FAM_ID: 648,
  CPUID_MOD_ID: 649,
  CPUID_STEP: 650,
  CHIP_ID: 3328,
  COMMITTED_TCB: 3329,
  CURRENT_VERSION: 3330,
  COMMITTED_VERSION: 3936,
  LAUNCH_TCB: 3968,
};
export type SnpField = keyof typeof snpKeys;

export const policyBits = {
  "SMT allowed": 16,
  "migration agent allowed": 18,
  "debugging allowed": 19,
  "single socket only": 20,
  "CXL allowed": 21,
  "AES-256-XTS required": 22,
  "RAPL must be off": 23,
  "ciphertext hiding required": 24,
  "page swapping forbidden": 25,
};

export const platformBits = {
  "SMT on": 0,
  "TSME on": 1,
  "ECC memory": 2,
  "RAPL off": 3,
  "ciphertext hiding on": 4,
  "alias check complete": 5,
  "SEV-TIO on": 7,
};

const fieldsByKey: ReadonlyMap<unknown, SnpField> = new Map(
  Object.entries(snpKeys).map(([field, key]) => [key, field as SnpField]),
);

export function fieldOf({ key }: Pick<Measurement, "key">): SnpField | undefined {
  return fieldsByKey.get(ofType(key, "uint"));
}

/**
 * The fields that are specific to the boot and host that a report came from. Veraison does not compare these either.
 */
export const ofOneBoot: ReadonlySet<SnpField | undefined> = new Set<SnpField>([
  "VERSION",
  "CURRENT_TCB",
  "PLATFORM_INFO",
  "REPORT_DATA",
  "REPORT_ID",
  "REPORT_ID_MA",
  "CHIP_ID",
  "COMMITTED_TCB",
  "CURRENT_VERSION",
  "COMMITTED_VERSION",
  "LAUNCH_TCB",
]);

/**
 * Whether a triple is a copy of one whole report, as Veraison's generator makes. Compared exactly, it could match no
 * other.
 */
export function isCopyOfReport({
  environment,
  measurements,
}: {
  environment: Environment;
  measurements: readonly Measurement[];
}): boolean {
  const fields = new Set(measurements.map(fieldOf));
  return (
    fields.has("VERSION") && fields.has("REPORT_ID") && ofType(environment.instance, "bytes")?.length === 48
  );
}

/** Compares a TCB byte by byte. Compared as one number, a newer microcode would make up for an older boot loader. */
const compareTcb = overrideOf(["svn"], (_, expected, actual) => {
  if (!fieldOf(expected)?.endsWith("_TCB")) return undefined;
  const [wanted, found] = [expected.values.svn, actual.values.svn];
  const minimum = ofType(wanted, "min-value");
  const bound = minimum ?? ofType(wanted, "exact-value") ?? ofType(wanted, "uint");
  const level = ofType(found, "exact-value") ?? ofType(found, "uint");
  if (!isInteger(bound) || !isInteger(level)) return undefined;
  return tcbDifferences(BigInt(bound), minimum !== undefined, BigInt(level));
});

function isInteger(value: unknown): value is number | bigint {
  return typeof value === "number" || typeof value === "bigint";
}

const rawSizes: Partial<Record<SnpField, number>> = {
  POLICY: 8,
  FAMILY_ID: 16,
  IMAGE_ID: 16,
  VMPL: 4,
  PLATFORM_INFO: 8,
  REPORT_DATA: 64,
  HOST_DATA: 32,
  REPORT_ID: 32,
  REPORT_ID_MA: 32,
};

/** Points out reference values that no report can have. */
function checkFields(comid: Comid, tag: Site): void {
  for (const [{ measurements }, triple] of triplesOf(comid, "reference-values", tag)) {
    for (const [measurement, site] of soundItems(measurements, triple.at("measurements"))) {
      const field = fieldOf(measurement);
      const { digests, svn, "raw-value": raw } = measurement.value;
      const size = field && rawSizes[field];
      const found = (ofType(raw, "bytes") ?? ofType(raw, "masked")?.value)?.length;
      if (size && found !== undefined && found !== size)
        site.at("value", "raw-value").error(`${field} has ${size} bytes, and this has ${found}; correct it`);
      if (
        field === "MEASUREMENT" &&
        !digests?.some(({ algorithm }) => algorithmName(algorithm) === "sha-384")
      )
        site
          .at("value")
          .error('MEASUREMENT needs a sha-384 digest in "digests"; give the launch measurement');
      if (field?.endsWith("_TCB") && !svn)
        site.at("value").error(`${field} needs an "svn"; give the TCB as a number`);
    }
  }
}

function noteCopies(comid: Comid, tag: Site): void {
  const triples = soundItems(comid.triples?.["reference-values"], tag);
  if (!triples.some(([triple]) => isCopyOfReport(triple))) return;
  const message = `a reference triple is a copy of one report, so REPORTED_TCB is taken as a minimum, as Veraison does, and these are not compared: ${[...ofOneBoot].join(", ")}`;
  tag.context.options.report.notice("profile", message, tag.context.placeOf(["triples", "reference-values"]));
}

const classOid = environments("references", { "class id": "oid" });

/**
 * Veraison's rules. It stores a root under the organisation and common name of its certificate, as vendor and model.
 */
export const snpRules: readonly Rule[] = [
  classOid,
  environments("attestationKeys", { vendor: true, model: true }),
  measurementKeys(["uint"]),
  onlyCertificates,
];

function snpProfile(name: string, id: string, rules: readonly Rule[]): Profile {
  const checkRules = checkWith(rules);
  return {
    name,
    ids: [id],
    checkComid(comid, tag) {
      checkRules(comid, tag);
      checkFields(comid, tag);
      if (id === SNP_PROFILE_2024) noteCopies(comid, tag);
    },
    compare: compareTcb,
  };
}

export const amdSnp2024: Profile = snpProfile("AMD SEV-SNP", SNP_PROFILE_2024, snpRules);
export const amdRoots: Profile = snpProfile("AMD root keys", ARK_PROFILE, snpRules);
export const amdSnp2025: Profile = snpProfile("AMD SEV-SNP (2025)", SNP_PROFILE_2025, [
  classOid,
  environments("references", { vendor: false, model: false }),
]);
