import { toHex } from "../../../../core/bytes.js";
import { quote } from "../../../../core/printable.js";
import type { KeyTriple, ValueTriple } from "../../../comid/triples.js";
import { ofType } from "../../../common/of-type.js";
import { measurementsIn, type Rule } from "../../../generations/servers/statements.js";
import { componentOf, deviceOf, implementationOf } from "./stored.js";

// What a server stores without complaint, and then cannot use as the author meant.

/** The first item that makes another claim about a subject than an earlier item did. */
function firstConflict<T>(
  items: readonly T[],
  subjectOf: (item: T) => string,
  claimOf: (item: T) => string,
): T | undefined {
  const claims = new Map<string, string>();
  return items.find((item) => {
    const [subject, claim] = [subjectOf(item), claimOf(item)];
    if (!claims.has(subject)) claims.set(subject, claim);
    return claims.get(subject) !== claim;
  });
}

/**
 * Refuses two states of one component. Triples that share a label are alternatives unless they are equal, and v0.0.2511
 * would demand both.
 */
export const oneRelease: Rule = ({ references }) => {
  // Equal triples get the same number.
  const numbers = new Map<string, number>();
  const states = new Map<ValueTriple, number>();
  for (const triple of references) {
    const components = measurementsIn([triple], "psa.refval-id").map(({ value }) =>
      JSON.stringify(componentOf(value)),
    );
    const state = [...new Set(components)].sort().join();
    const number = numbers.get(state) ?? numbers.size;
    numbers.set(state, number);
    states.set(triple.value, number);
  }
  const found = firstConflict(
    measurementsIn(references, "psa.refval-id"),
    ({ triple, value }) => `${implementationOf(triple.environment)} ${componentOf(value).label}`,
    ({ triple, value }) => `${states.get(triple)} ${JSON.stringify(componentOf(value))}`,
  );
  return (
    found && [
      `cannot hold alternatives: it wants every component of an implementation id in each token, and ${quote(componentOf(found.value).label)} is given for more than one state; provision one release for each implementation id`,
      found.place(),
    ]
  );
};

/** The server decodes all components into one variable, so a missing label or version is that of the one before. */
export const withLabels: Rule = ({ references }) => {
  const versioned = new Set<string>();
  for (const { value, triple, place } of measurementsIn(references, "psa.refval-id")) {
    const [{ label, version }, implementation] = [componentOf(value), implementationOf(triple.environment)];
    if (!label) return ['finds a component by its "label", and this one has none; give it', place("key")];
    if (version) versioned.add(implementation);
    else if (versioned.has(implementation)) {
      return [
        'compares a component without a "version" with the version of the one before it; give it one, or put it first',
        place("key"),
      ];
    }
  }
  return undefined;
};

/**
 * The record that v0.0.2511 stores for a key. A second record for a device is merged with the first only if they are
 * equal.
 */
export function keyRecordOf({ environment, "verification-keys": keys }: KeyTriple): string {
  return JSON.stringify([environment.class?.vendor ?? "", environment.class?.model ?? "", keys]);
}

export const oneKeyPerDevice: Rule = ({ attestationKeys }) => {
  const found = firstConflict(
    attestationKeys,
    ({ value }) => deviceOf(value.environment),
    ({ value }) => keyRecordOf(value),
  );
  return found && ["affirms no device for which it has two attestation keys; keep one", found.place()];
};

/** v0.0.2608 allows a device one key triple. Identity keys count too, and so does an equal copy of a triple. */
export const oneKeyTriplePerDevice: Rule = ({ attestationKeys, identityKeys }) => {
  const triples = [...attestationKeys, ...identityKeys].filter(({ value }) => value.environment.instance);
  const found = firstConflict(
    [...triples.entries()],
    ([, { value }]) => deviceOf(value.environment),
    ([index]) => String(index),
  );
  return found && ["affirms no device for which it has two triples of keys; keep one", found[1].place()];
};

export function oneConfiguration(key: string): Rule {
  return ({ references }) => {
    const found = firstConflict(
      measurementsIn(references, key),
      ({ triple }) => implementationOf(triple.environment),
      ({ value }) =>
        `${toHex(ofType(value.value["raw-value"], "bytes") ?? new Uint8Array())} ${ofType(value.key, "cca.platform-config-id")}`,
    );
    return (
      found && [
        "cannot hold alternative platform configurations for one implementation id; keep one",
        found.place(),
      ]
    );
  };
}

export function oneComponentPerDigest(key: string): Rule {
  return ({ references }) => {
    const found = firstConflict(
      measurementsIn(references, key),
      ({ triple, value }) => `${implementationOf(triple.environment)} ${componentOf(value).digest}`,
      ({ value }) => JSON.stringify([componentOf(value).label, componentOf(value).version]),
    );
    return (
      found && [
        "keeps only the last name and version for a digest, and an earlier component has this digest with others; make them equal, or leave them out",
        found.place(),
      ]
    );
  };
}

export const referencesNameOnlyClass: Rule = ({ references }) => {
  const found = references.find(({ value: { environment } }) => environment.instance || environment.group);
  return (
    found && [
      "never finds reference values that name an instance or a group; give only the class",
      found.place("environment"),
    ]
  );
};

/** The server's query does not tell endorsed values from reference values. */
export const noEndorsedValues: Rule = ({ references, endorsements, attestationKeys }) => {
  const known = new Set(
    [...references, ...attestationKeys].map(({ value }) => implementationOf(value.environment)),
  );
  const ofClass = endorsements.filter(
    ({ value: { environment } }) =>
      known.has(implementationOf(environment)) && !environment.instance && !environment.group,
  );
  const found = measurementsIn(ofClass).find(({ value }) => value.value.digests?.length !== 1);
  return (
    found && [
      "takes endorsed values for software components, and affirms no device of this class unless each has one digest; leave them out",
      found.place(),
    ]
  );
};
