import { Encoded } from "../../cbor/value.js";
import { pemBlocks } from "../../core/pem.js";
import { unusable } from "../../schema/context.js";
import { notationOf } from "../../schema/item.js";
import type { Comid } from "../comid/comid.js";
import type { Environment } from "../comid/environment.js";
import type { Measurement } from "../comid/measurement.js";
import { asPem, type VerificationKey } from "../comid/verification-key.js";
import { textAlgorithm } from "../common/digest.js";
import { AnchorFormat, anchorFormatOf } from "../cots/anchor-format.js";
import { triplesOf } from "./profile.js";
import type { Site } from "./site.js";

// What draft-fdb-rats-psa-endorsements and draft-ydb-rats-cca-endorsements have in common.

/** The type of class id that holds an implementation id in each generation of the profiles. */
export const implementationIdTypes = { 2021: "psa.impl-id", 2025: "bytes" } as const;
export type Year = keyof typeof implementationIdTypes;

type Choice = { type: string; value: unknown } | Encoded | undefined;

/** The value of a choice, if it is of this type. */
export function ofType<C extends Choice, T extends string>(
  choice: C,
  type: T,
): Extract<C, { type: T; value: unknown }>["value"] | undefined {
  const chosen: Choice = choice;
  return chosen && !(chosen instanceof Encoded) && chosen.type === type ? (chosen.value as never) : undefined;
}

/** psa-hash-type and cca-hash-type */
export function isHashSized({ length }: Uint8Array): boolean {
  return length === 32 || length === 48 || length === 64;
}

/** An instance is optional, but where there is one it is the instance id. */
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

/** A software component of 2021, which its key describes. */
export function checkRefvalComponent({ value }: Measurement, site: Site): void {
  if (!value.digests?.length) site.at("value").error('a software component needs a digest; add "digests"');
}

export const componentFields = ["version", "digests", "name", "cryptokeys"];

/** A software component of 2025, which its values describe. */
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
