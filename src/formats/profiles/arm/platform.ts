import { Encoded } from "../../../cbor/value.js";
import { sameBytes } from "../../../core/bytes.js";
import { pemBlocks } from "../../../core/pem.js";
import { unusable } from "../../../schema/context.js";
import { notationOf } from "../../../schema/item.js";
import type { Comid } from "../../comid/comid.js";
import type { Environment } from "../../comid/environment.js";
import type { Measurement } from "../../comid/measurement.js";
import { asPem, type VerificationKey } from "../../comid/verification-key.js";
import { textAlgorithm } from "../../common/digest.js";
import { ofType } from "../../common/of-type.js";
import { AnchorFormat, anchorFormatOf } from "../../cots/anchor-format.js";
import { type KeyWording, type Measured, type Profile, triplesOf } from "../profile.js";
import type { Site } from "../site.js";

// What draft-fdb-rats-psa-endorsements and draft-ydb-rats-cca-endorsements have in common.

/** The type of class id that holds an implementation id in each generation of the profiles. */
export const implementationIdTypes = { 2021: "psa.impl-id", 2025: "bytes" } as const;
export type Year = keyof typeof implementationIdTypes;

/** psa-hash-type and cca-hash-type */
export function isHashSized({ length }: Uint8Array): boolean {
  return length === 32 || length === 48 || length === 64;
}

/** Checks the implementation id, and the instance id if there is one or `needsInstance` asks for it. */
export function checkPlatformIds(
  environment: Environment,
  year: Year,
  triple: Site,
  needsInstance = false,
): void {
  if (!triple.isSound(environment)) return;
  const type = implementationIdTypes[year];
  const site = triple.at("environment", "class", "id");
  const id = ofType(environment.class?.id, type);
  if (!id) {
    const other = ofType(environment.class?.id, implementationIdTypes[year === 2021 ? 2025 : 2021]);
    const fix = other ? "give it that type, or name the other year's profile" : "give it";
    site.error(`the class id is the implementation id, of type "${type}"; ${fix}`);
  } else if (id.length !== 32 && type === "bytes") {
    site.error(`the implementation id needs 32 bytes, found ${id.length}; correct it`);
  }
  const instance = ofType(environment.instance, "ueid");
  if ((needsInstance || environment.instance) && (instance?.length !== 33 || instance[0] !== 1)) {
    triple
      .at("environment", "instance")
      .error('the instance id is a "ueid" of the byte 0x01 and 32 more; give it');
  }
}

export function checkAttestationKeys(comid: Comid, year: Year, tag: Site): void {
  for (const [{ environment, "verification-keys": keys }, triple] of triplesOf(
    comid,
    "attester-verification-keys",
    tag,
  )) {
    const site = triple.at("verification-keys");
    checkPlatformIds(environment, year, triple, true);
    if (keys?.length > 1)
      site.error(`a triple holds one attestation key, found ${keys.length}; give each a triple of its own`);
    for (const [index, key] of (Array.isArray(keys) ? keys : []).entries()) {
      if (key !== unusable) checkAttestationKey(key, year, site.at(index));
    }
  }
}

function checkAttestationKey(key: VerificationKey, year: Year, site: Site): void {
  if ("chain" in key) site.at("chain").error("an attestation key has no chain; leave it out");
  const text: unknown = "key" in key ? key.key : ofType(key, "pkix-base64-key");
  if (text === undefined) site.error('an attestation key is of type "pkix-base64-key"; give the public key');
  // cocli 1.0's form may be base64 alone, which is written as PEM.
  else if (year === 2025 && typeof text === "string" && !isPublicKey("key" in key ? asPem(text) : text)) {
    site.error("an attestation key is one SubjectPublicKeyInfo in PEM; give it as {file: …}");
  }
}

function isPublicKey(pem: string): boolean {
  const [block, second] = pemBlocks(pem);
  return !second && block?.der !== undefined && anchorFormatOf(block.der) === AnchorFormat.publicKey;
}

/** Checks a software component of 2021. Its name, version and signer id are in its key. */
export function checkRefvalComponent({ value }: Measurement, site: Site): void {
  if (!value.digests?.length) site.at("value").error('a software component needs a digest; add "digests"');
}

export const componentFields = ["version", "digests", "name", "cryptokeys"];

/** Checks a software component of 2025. Its name, version and signer id are among its values. */
export function checkSoftwareComponent(measurement: Measurement, site: Site): void {
  const { version, cryptokeys } = measurement.value;
  checkUnauthorized(measurement, site);
  checkOnly(componentFields, "a software component", measurement, site);
  checkHashes(measurement, site);
  if (version?.scheme !== undefined) {
    site.at("value", "version", "scheme").warnOnce("a version has no scheme; leave it out");
  }
  const signerId = cryptokeys?.length === 1 ? ofType(cryptokeys[0], "bytes") : undefined;
  if (!signerId) {
    site
      .at("value", "cryptokeys")
      .error('"cryptokeys" holds the signer id alone; give one key of type "bytes"');
  } else if (!isHashSized(signerId)) {
    site
      .at("value", "cryptokeys", 0)
      .error(`the signer id needs 32, 48 or 64 bytes, found ${signerId.length}; correct it`);
  }
}

export function checkUnauthorized(measurement: Measurement, site: Site): void {
  if (measurement["authorized-by"])
    site.at("authorized-by").error('"authorized-by" is not allowed; leave it out');
}

export function checkOnly(
  allowed: readonly string[],
  what: string,
  { value }: Measurement,
  site: Site,
): void {
  for (const name of Object.keys(value)) {
    if (!allowed.includes(name))
      site.at("value", name).error(`${what} has no ${describeValue(name, value)}; leave it out`);
  }
}

export function describeValue(name: string, { extensions = [] }: Measurement["value"]): string {
  return name === "extensions"
    ? `key ${extensions
        .map(({ key }) => notationOf(key))
        .join(", ")
        .slice(0, 80)}`
    : `"${name}"`;
}

export function checkHashes({ value: { digests } }: Measurement, site: Site): void {
  if (!digests?.length) site.at("value").error('this measurement needs a digest; add "digests"');
  for (const [index, { algorithm, value }] of (digests ?? []).entries()) {
    if (!isHashSized(value)) {
      site
        .at("value", "digests", index)
        .error(`a digest needs 32, 48 or 64 bytes, found ${value.length}; correct it`);
    }
    if (typeof algorithm !== "string" && site.context.mayRecommend(textAlgorithm)) {
      site
        .at("value", "digests", index)
        .warnOnce('algorithms should be text; write digests as ["sha-256", …]');
    }
  }
}

export function wrongKey(expected: string, site: Site): void {
  site.at("key").error(`the measurement's key must be ${expected}; correct it`);
}

/** The type of a key of 2021, which holds a component's label, version and signer id. */
const REFVAL_ID = "psa.refval-id";

/**
 * Moves the name, version and signer id of a 2021 component from its key into its values, as 2025 has them. Returns
 * undefined if the values already say something else.
 */
function restateComponent({ key, value }: Measurement, componentKey: string): Measured | undefined {
  const id = ofType(key, REFVAL_ID);
  if (!id || id instanceof Encoded || "extensions" in id) return undefined;
  const { label, version, "signer-id": signerId } = id;
  if ([label, version, signerId].some((part: unknown) => part instanceof Encoded)) return undefined;
  const moved: Measurement["value"] = { cryptokeys: [{ type: "bytes", value: signerId }] };
  if (label !== undefined) moved.name = label;
  if (version !== undefined) moved.version = { ...value.version, value: version };
  const agrees =
    (label === undefined || value.name === undefined || value.name === label) &&
    (version === undefined || value.version === undefined || value.version.value === version) &&
    (value.cryptokeys === undefined || isSignerId(value.cryptokeys, signerId));
  return agrees
    ? { key: { type: "string", value: componentKey }, values: { ...value, ...moved } }
    : undefined;
}

function isSignerId(keys: Measurement["value"]["cryptokeys"], signerId: Uint8Array): boolean {
  const only = Array.isArray(keys) && keys.length === 1 ? ofType(keys[0], "bytes") : undefined;
  return only instanceof Uint8Array && signerId instanceof Uint8Array && sameBytes(only, signerId);
}

function wordComponentKey(key: NonNullable<Measurement["key"]>): KeyWording | undefined {
  const id = ofType(key, REFVAL_ID);
  if (!id || id instanceof Encoded) return undefined;
  const { label, version, "signer-id": signer, extensions } = id;
  const parts = [
    { value: label, field: "name", ifTaken: "label" },
    { value: version, field: "version", ifTaken: "key.version" },
    { value: signer && { type: "bytes", value: signer }, field: "cryptokeys", ifTaken: "signer-id" },
  ];
  return { key: REFVAL_ID, parts, extensions };
}

/** How the platforms of 2021 are read in the terms of 2025. */
export const conventionsOf2021 = {
  restate: restateComponent,
  // These profiles use tag 600 where those of 2025 use tag 560.
  typeAliases: { [implementationIdTypes[2021]]: implementationIdTypes[2025] },
  wording: { key: wordComponentKey, olderComponentKey: REFVAL_ID },
} satisfies Partial<Profile>;
