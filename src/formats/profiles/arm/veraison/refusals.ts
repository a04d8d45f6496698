import { ofType } from "../../../common/of-type.js";
import { keyNameOf, measurementsIn, type Rule } from "../../../generations/servers/statements.js";
import { realmRegisters } from "../cca-realm.js";
import { isHashSized } from "../platform.js";

// What Veraison's schemes for Arm's profiles demand of each triple, beyond the rules that other schemes have too.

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

export function someComponent(key: string): Rule {
  return ({ references }) => {
    const found = references.find(({ value }) => !value.measurements.some((one) => keyNameOf(one) === key));
    return found && [`needs a "${key}" in each triple; add one`, found.place("measurements")];
  };
}

/** Veraison's library means to refuse only a version's scheme, but its check is wrong and refuses every version. */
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
      return ["needs a personalization value (RPV) of 64 bytes; correct it", place("value", "raw-value")];
  }
  return undefined;
};
