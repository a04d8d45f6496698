import type { Environment } from "../../comid/environment.js";
import { keyNameOf, measurementsIn, type Rule, typeOf } from "./statements.js";

// Rules that several of Veraison's schemes apply to each triple.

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

/** The type that a part must have, `true` where any will do, or `false` where it must be absent. */
type Demands = Partial<Record<keyof typeof partsOfEnvironment, string | boolean>>;

const partsOfEnvironment = {
  class: (environment: Environment) => typeOf(environment.class),
  "class id": (environment: Environment) => typeOf(environment.class?.id),
  vendor: (environment: Environment) => environment.class?.vendor,
  model: (environment: Environment) => environment.class?.model,
  instance: (environment: Environment) => typeOf(environment.instance),
  group: (environment: Environment) => typeOf(environment.group),
};

export function environments(of: "references" | "attestationKeys", demands: Demands): Rule {
  return (statements) => {
    for (const [part, wanted] of Object.entries(demands) as [keyof Demands, string | boolean][]) {
      const found = statements[of].find(({ value }) => {
        const actual = partsOfEnvironment[part](value.environment);
        return (typeof wanted === "boolean" ? actual !== undefined : actual) !== wanted;
      });
      if (!found) continue;
      const demand = wanted
        ? `needs the ${part} here${wanted === true ? "" : `, as "${wanted}"`}; give it`
        : `takes no ${part} here; leave it out`;
      return [demand, found.place("environment")];
    }
    return undefined;
  };
}

export const onePublicKey: Rule = ({ attestationKeys }) => {
  const found = attestationKeys.find(
    ({ value: { "verification-keys": keys } }) => keys.length !== 1 || typeOf(keys[0]) !== "pkix-base64-key",
  );
  return (
    found && [
      'needs exactly one key of type "pkix-base64-key" for a device; give it',
      found.place("verification-keys"),
    ]
  );
};

export const onlyCertificates: Rule = ({ attestationKeys }) => {
  const found = attestationKeys.find(({ value }) =>
    value["verification-keys"].some((key) => !typeOf(key)?.startsWith("pkix-base64-cert")),
  );
  return (
    found && [
      "needs a certificate or a certificate path as the key; give it",
      found.place("verification-keys"),
    ]
  );
};

export const someDigest: Rule = ({ references }) => {
  const found = measurementsIn(references).find(({ value }) => !value.value.digests);
  return found && ['needs "digests" here; give them', found.place("value")];
};

export const oneMeasurement: Rule = ({ references }) => {
  const found = references.find(({ value }) => value.measurements.length !== 1);
  return found && ["takes one measurement in a triple; keep one", found.place("measurements")];
};

export const noReferences: Rule = ({ references: [found] }) =>
  found && ["takes no reference values here; leave them out", found.place()];

/** For a scheme that the server offers, but that cannot work because the server's own store refuses its records. */
export const storesNothing: Rule = ({ references, attestationKeys }) => {
  const found = attestationKeys[0] ?? references[0];
  return (
    found && ["fails to store anything under this profile; use a later release of the server", found.place()]
  );
};
