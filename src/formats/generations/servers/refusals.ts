import { isHashSized, ofType } from "../../profiles/arm.js";
import { realmRegisters } from "../../profiles/cca-realm.js";
import { keyNameOf, measurementsIn, type Rule, typeOf } from "./statements.js";

// What the scheme of a profile demands of each triple.

export function classIdOfType(type: "psa.impl-id" | "bytes"): Rule {
  return ({ references, attestationKeys }) => {
    const found = [...references, ...attestationKeys].find(
      ({ value }) => ofType(value.environment.class?.id, type)?.length !== 32,
    );
    return (
      found && [
        `needs the implementation id as a class id of type "${type}"; give it`,
        found.place("environment"),
      ]
    );
  };
}

export function measurementKeys(keys: readonly string[]): Rule {
  return ({ references }) => {
    const found = measurementsIn(references).find(({ value }) => !keys.includes(keyNameOf(value)));
    return (
      found && [
        `takes only measurements whose key is ${keys.map((key) => `"${key}"`).join(" or ")}; correct the key`,
        found.place(),
      ]
    );
  };
}

export function oneDigest(...keys: string[]): Rule {
  return ({ references }) => {
    const found = measurementsIn(references, ...keys).find(({ value }) => value.value.digests?.length !== 1);
    const count = found?.value.value.digests?.length ?? 0;
    return (
      found && [
        `needs exactly one digest here, and found ${count}; give the one that the device reports`,
        found.place("value"),
      ]
    );
  };
}

export function signerIds(key: string): Rule {
  return ({ references }) => {
    const found = measurementsIn(references, key).find(({ value: { value } }) => {
      const id = value.cryptokeys?.length === 1 ? ofType(value.cryptokeys[0], "bytes") : undefined;
      return !id || !isHashSized(id);
    });
    return (
      found && [
        'needs the signer id as the only entry of "cryptokeys"; give it',
        found.place("value", "cryptokeys"),
      ]
    );
  };
}

export const attestationKeys: Rule = ({ attestationKeys }) => {
  for (const { value, place } of attestationKeys) {
    const [key, second] = value["verification-keys"];
    if (!ofType(value.environment.instance, "ueid"))
      return ['needs the instance id as a "ueid" beside a key; give it', place("environment", "instance")];
    if (second || typeOf(key) !== "pkix-base64-key")
      return [
        'needs exactly one key of type "pkix-base64-key" for a device; give it',
        place("verification-keys"),
      ];
  }
  return undefined;
};

export function someComponent(key: string): Rule {
  return ({ references }) => {
    const found = references.find(({ value }) => !value.measurements.some((one) => keyNameOf(one) === key));
    return found && [`needs a "${key}" in each triple; add one`, found.place("measurements")];
  };
}

/** The library means to refuse only a version scheme, but its test for one holds for every version. */
export function withoutVersion(key: string): Rule {
  return ({ references }) => {
    const found = measurementsIn(references, key).find(({ value }) => value.value.version);
    return found && [`takes no "version" on a "${key}"; leave it out`, found.place("value", "version")];
  };
}

export function configurationWithMask(key: string): Rule {
  return ({ references }) => {
    const found = measurementsIn(references, key).find(({ value }) => !value.value["raw-value-mask"]);
    return (
      found && [
        'needs a "raw-value" of type "bytes" with a "raw-value-mask"; give both',
        found.place("value", "raw-value"),
      ]
    );
  };
}

export const realmRegisters2021: Rule = ({ references, attestationKeys: [key] }) => {
  if (key) return ["takes no attestation key for a realm; move it to the platform's CoRIM", key.place()];
  for (const { value, place } of measurementsIn(references)) {
    const { "integrity-registers": registers = [], "raw-value": rawValue } = value.value;
    const algorithms = new Set(registers.map(({ digests }) => digests[0]?.algorithm));
    if (registers.some(({ digests }) => digests.length !== 1) || algorithms.size !== 1) {
      return [
        `needs one digest in each register (${realmRegisters.join(", ")}), all of one algorithm; correct them`,
        place("value", "integrity-registers"),
      ];
    }
    if (rawValue && ofType(rawValue, "bytes")?.length !== 64)
      return ["needs a personalization value of 64 bytes; correct it", place("value", "raw-value")];
  }
  return undefined;
};
