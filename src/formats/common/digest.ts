import { Major } from "../../cbor/value.js";
import { coseHash, hashAlgorithm } from "../../core/digests.js";
import { quote } from "../../core/printable.js";
import type { Feature } from "../../schema/dialect.js";
import { list } from "../../schema/list.js";
import { checked, usesWhen } from "../../schema/rules.js";
import { text } from "../../schema/scalars.js";
import type { Schema } from "../../schema/schema.js";
import { either, scalar } from "../../schema/shape.js";
import { integerOf, textOf } from "../../schema/syntax/node.js";
import { launchDigest, parseDigest, printDigest } from "./digest-spelling.js";
import type { Digest } from "./digest-value.js";
import { measuredFile } from "./measured-digest.js";

export type { Digest };

export const textAlgorithm: Feature = { name: "digest algorithm as text" };
export const unregisteredAlgorithm: Feature = { name: "digest algorithm outside IANA's numbers 1 to 12" };

const spelled = {
  ...text,
  shape: scalar("digest text", '"sha-256;<base64>" or "sha256:<hex>".', {
    type: "string",
    pattern: "^[^;:]+[;:]",
  }),
};
const pair = {
  ...text,
  shape: scalar(
    "digest pair",
    '[1, "<base64>"], or ["sha-256", "<base64>"] to write the algorithm as text. The second item may be {file: …}.',
    {
      type: "array",
      items: [
        { anyOf: [{ type: "integer" }, { type: "string", pattern: "^[^;:]*$" }] },
        { anyOf: [{ type: "string" }, { type: "object" }] },
      ],
      minItems: 2,
      maxItems: 2,
    },
  ),
};

const algorithmAndValue: Schema<Digest> = checked<Schema<Digest>>(
  {
    shape: {
      ...either(spelled, pair, measuredFile, launchDigest),
      title: "digest",
      about: "A hash, with its algorithm.",
    },
    read(reader, context) {
      const start = reader.position;
      const count = reader.major === Major.array ? reader.enter() : 0;
      if ((count === 2 || count === Infinity) && (reader.atInteger || reader.major === Major.text)) {
        const algorithm = reader.atInteger ? reader.integer() : reader.text();
        const value = reader.major === Major.bytes ? reader.bytes() : undefined;
        if (value && !reader.more(count - 2)) return { algorithm, value };
      }
      reader.position = start;
      return context.mismatch(reader, "a digest: [algorithm, bytes]");
    },
    write: ({ algorithm, value }) => [algorithm, value],
    parse: parseDigest,
    print: printDigest,
  },
  ({ algorithm, value }, context) => {
    const known = hashAlgorithm(algorithm);
    if (known && known.size !== value.length) {
      context.error(
        "digest-length",
        `${known.name} needs ${known.size} bytes, found ${value.length}; correct the digest or its algorithm`,
      );
    } else if (value.length === 0) {
      context.error("digest-length", "the digest is empty; give its value");
    } else if (!known && algorithm !== 0) {
      // Some tools take the numbers from the wrong registry.
      const meant = hashAlgorithm(coseHash(algorithm) ?? "");
      context.warning(
        "unknown-algorithm",
        meant
          ? `${algorithm} is COSE's number for ${meant.name}, which is ${meant.id} here; verifiers may not know it`
          : `hash algorithm ${quote(String(algorithm))} is not known, so the length is unchecked`,
      );
    }
  },
);

const asGiven = usesWhen(
  usesWhen(algorithmAndValue, textAlgorithm, ({ algorithm }) => typeof algorithm === "string"),
  unregisteredAlgorithm,
  ({ algorithm }) => typeof algorithm !== "string" && !hashAlgorithm(algorithm),
);

export const digest: Schema<Digest> = {
  ...asGiven,
  write(given, context) {
    // Every target knows the registered numbers.
    if (typeof given.algorithm === "number" && hashAlgorithm(given.algorithm))
      return [given.algorithm, given.value];
    const known = context.dialect?.avoided?.has(textAlgorithm) && hashAlgorithm(given.algorithm);
    return asGiven.write(known ? { algorithm: known.id, value: given.value } : given, context);
  },
};

/** A digest can be an array itself, so `[1, "…"]` is one digest and not a list of two. */
export function isOneDigest(node: unknown): boolean {
  if (!Array.isArray(node)) return true;
  return node.length === 2 && (integerOf(node[0]) !== undefined || /^[^;:]+$/.test(textOf(node[0]) ?? ""));
}

/** digests-type */
export const digests: Schema<Digest[]> = checked(list(digest, isOneDigest), (values, context) => {
  if (values.length < 2) return;
  const algorithms = new Set(values.map(({ algorithm }) => hashAlgorithm(algorithm) ?? algorithm));
  if (algorithms.size < values.length) {
    context.warning(
      "repeated-algorithm",
      "one algorithm appears twice, which the draft forbids; keep one digest for each algorithm",
    );
  }
});

/** CoSWID's hash-entry, whose algorithm is always a number. */
export const hashEntry: Schema<Digest> = checked(algorithmAndValue, ({ algorithm }, context) => {
  if (typeof algorithm === "string") {
    context.error("wrong-type", 'the algorithm must be a number here; write "sha-256;<base64>"');
  }
});
