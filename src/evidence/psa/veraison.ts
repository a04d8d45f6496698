import { toHex } from "../../core/bytes.js";
import { quote } from "../../core/printable.js";
import type { Environment } from "../../formats/comid/environment.js";
import type { KeyTriple, ValueTriple } from "../../formats/comid/triples.js";
import type { Server } from "../../formats/generations/servers/servers.js";
import {
  type Located,
  measurementsIn,
  type Statements,
} from "../../formats/generations/servers/statements.js";
import { valuesByKey } from "../../formats/kinds.js";
import { keyRecordOf } from "../../formats/profiles/arm/veraison/conflicts.js";
import {
  componentOf,
  deviceOf,
  implementationOf,
  type StoredComponent,
} from "../../formats/profiles/arm/veraison/stored.js";
import type { ReadPsaToken } from "./read.js";
import { isSignedBy } from "./signature.js";
import { environmentOf, lifecycleState, type SoftwareComponent } from "./token.js";

// Veraison's PSA_IOT scheme. Each reason continues "the server would not affirm this: ".

/** How one release finds a device's keys and compares its software. */
interface ServerMatching {
  keys(stored: Statements): Located<KeyTriple>[];
  /** Whether two triples count as one. */
  readonly mergesEqualKeys: boolean;
  software(
    reported: readonly SoftwareComponent[],
    stored: Statements,
    device: Environment,
  ): string | undefined;
}

const matchings: Record<Server["matching"], ServerMatching> = {
  "each-stored": {
    keys: (stored) => stored.attestationKeys,
    mergesEqualKeys: true,
    software: matchEachStored,
  },
  "each-reported": {
    keys: (stored) => [...stored.attestationKeys, ...stored.identityKeys],
    mergesEqualKeys: false,
    software: matchEachReported,
  },
};

export async function reasonsAgainstToken(
  token: ReadPsaToken,
  stored: Statements,
  server: Server,
  file: string,
): Promise<string[]> {
  const unreadable = whyUnreadable(token);
  if (unreadable) return [unreadable];
  const { model } = token;
  const matching = matchings[server.matching];
  const device = deviceOf(environmentOf(model));
  const keys = matching
    .keys(stored)
    .map(({ value }) => value)
    .filter(({ environment }) => deviceOf(environment) === device);
  const [key] = keys;
  if (!key) return ["no CoRIM that it would store has an attestation key for this device"];
  const count = matching.mergesEqualKeys ? new Set(keys.map(keyRecordOf)).size : keys.length;
  if (count > 1)
    return [`it would have ${count} keys for this device, and needs exactly one; submit the key only once`];
  const state = lifecycleState(model["psa-security-lifecycle"]);
  return [
    (await isSignedBy(token, key["verification-keys"][0], file))
      ? undefined
      : "the signature does not hold under the device's key",
    state === "secured" || state === "non-psa-rot-debug"
      ? undefined
      : `the security lifecycle is ${quote(state)}`,
    matching.software(model["psa-software-components"], stored, key.environment),
  ].filter((reason) => reason !== undefined);
}

/** Both releases use one library for tokens, which predates RFC 9783 and has the boot seed under this key. */
const BOOT_SEED = 2397;
const PROFILE_2 = "http://arm.com/psa/2.0.0";

function whyUnreadable({ model, profile, form, message }: ReadPsaToken): string | undefined {
  // Tag 18 takes one byte, so the message starts at any other offset if it has no tag or more than one.
  if (message.offset !== 1) return "it needs a token with tag 18 and no other tag";
  const { isLegacy } = form;
  if (profile !== (isLegacy ? "PSA_IOT_PROFILE_1" : PROFILE_2))
    return `it reads only tokens that name the profile "${PROFILE_2}" or "PSA_IOT_PROFILE_1"`;
  const seed = isLegacy
    ? model["psa-boot-seed"]
    : message.payload && valuesByKey(message.payload.fork()).get(BOOT_SEED)?.value();
  const size = seed instanceof Uint8Array ? seed.length : 0;
  if (isLegacy ? size !== 32 : seed !== undefined && (size < 8 || size > 32))
    return `it needs a boot seed of ${isLegacy ? "32" : "8 to 32"} bytes`;
  const reference = model["psa-certification-reference"];
  if (reference !== undefined && !(isLegacy ? /^\d{13}(-\d{5})?$/ : /^\d{13}-\d{5}$/).test(reference))
    return "it cannot read the certification reference";
  if (model["psa-verification-service-indicator"] === "")
    return "the verification service indicator is empty";
  if (model["psa-instance-id"][0] !== 1) return "the instance id does not start with the byte 0x01";
  const client = Number(model["psa-client-id"]);
  return client === (client | 0) ? undefined : "the client id does not fit in 32 bits";
}

/** v0.0.2511. A component of the token that is not stored is not looked at. */
function matchEachStored(
  reported: readonly SoftwareComponent[],
  stored: Statements,
  device: Environment,
): string | undefined {
  if (reported.some((one) => one["measurement-type"] === undefined))
    return "a component of the token has no measurement type";
  const byValue = new Map(
    reported.map((one) => [`${toHex(one["measurement-value"])} ${one["measurement-type"]}`, one]),
  );
  const implementation = implementationOf(device);
  const triples = stored.references.filter(
    ({ value }) => implementationOf(value.environment) === implementation,
  );
  if (triples.length === 0) return "it would have no reference values for this implementation id";
  const seen = new Set<string>();
  let [label, version] = ["", ""];
  for (const { value, triple, place } of measurementsIn(triples)) {
    const component = componentOf(value);
    // The store drops a record that it has already.
    const { vendor, model } = triple.environment.class ?? {};
    const record = JSON.stringify([component, vendor, model]);
    if (seen.has(record)) continue;
    seen.add(record);
    // The server decodes all records into one variable, so what one leaves out stays from the one before.
    [label, version] = [component.label || label, component.version || version];
    const found = byValue.get(`${component.digest} ${label}`);
    const difference = !found
      ? "digest and label"
      : toHex(found["signer-id"]) !== component.signerId
        ? "signer id"
        : version && version !== found.version && `version ${quote(version)}`;
    if (!difference) continue;
    const { file, path } = place();
    return `it wants every stored component in the token, and none there has the ${difference} of ${quote(label)} in ${file}, ${path}`;
  }
  return undefined;
}

/** v0.0.2608. It compares neither the signer id nor the algorithm, and lets a token mix the components of releases. */
function matchEachReported(
  reported: readonly SoftwareComponent[],
  stored: Statements,
  device: Environment,
): string | undefined {
  const triples = [...stored.references, ...stored.endorsements].filter(({ value }) =>
    isOfClass(value, device),
  );
  const byDigest = new Map<string, StoredComponent>();
  for (const { value, place } of measurementsIn(triples)) {
    if (value.value.digests?.length !== 1) {
      const { file, path } = place();
      return `it needs exactly one digest in each measurement of this class, and ${file}, ${path} has ${value.value.digests?.length ?? 0}`;
    }
    const component = componentOf(value);
    byDigest.set(component.digest, component);
  }
  for (const { "measurement-type": label, "measurement-value": digest, version } of reported) {
    if (label === undefined || version === undefined)
      return "a component of the token has no measurement type or no version";
    const found = byDigest.get(toHex(digest));
    if (!found)
      return `it would find no reference value with the digest of ${quote(label)} for the class of the device's key`;
    if ((found.label && found.label !== label) || (found.version && found.version !== version))
      return `it keeps the last name and version for the digest of ${quote(label)}, which are ${quote(found.label)} and ${quote(found.version)}`;
  }
  return undefined;
}

/** A triple must have each attribute that the class of the device's key has, and no instance or group. */
function isOfClass({ environment }: ValueTriple, device: Environment): boolean {
  const differs = (name: "vendor" | "model" | "layer" | "index"): boolean =>
    device.class?.[name] !== undefined && device.class[name] !== environment.class?.[name];
  return (
    implementationOf(environment) === implementationOf(device) &&
    !environment.instance &&
    !environment.group &&
    !(["vendor", "model", "layer", "index"] as const).some(differs)
  );
}
