import type { Integer } from "../../cbor/value.js";
import {
  type HashAlgorithm,
  hashAlgorithm,
  type MeasuringAlgorithm,
  measuringAlgorithm,
  measuringAlgorithms,
} from "../../core/digests.js";
import { CorimkitError } from "../../core/findings.js";
import { type MeasuringChoices, readChoices, ways } from "../../core/measuring-choices.js";
import { quote } from "../../core/printable.js";
import type { Context } from "../../schema/context.js";
import { optionalSetting, setting } from "../../schema/fields.js";
import { settings } from "../../schema/mapping.js";
import { text, uint } from "../../schema/scalars.js";
import type { Infer, Parser } from "../../schema/schema.js";
import { either, titled } from "../../schema/shape.js";
import { textOf } from "../../schema/syntax/node.js";
import { type DigestRequest, filePath, fingerprintOptions } from "./artifacts.js";

import type { Digest } from "./digest-value.js";

const wayOfMeasuring: Parser<string> = { ...text, shape: { kind: "names", names: ways } };

/** JSON has no hex numbers, so a number may be text. `readChoices` checks it. */
const count: Parser<unknown> = {
  shape: either(uint, text),
  parse: (node, context) => textOf(node) ?? uint.parse(node, context),
};

export const measuredFile = titled(
  "measured file",
  "A file that is hashed when the tag is made.",
  settings({
    file: setting(filePath),
    member: optionalSetting(
      text,
      "A FIT image, a FIP entry, a PE section, or a file in a tar or zip archive.",
    ),
    as: optionalSetting(wayOfMeasuring, "Which bytes to hash. file, the default, is all of them."),
    offset: optionalSetting(count, "Where a range of those bytes starts."),
    length: optionalSetting(count, "Of that range; to the end unless given."),
    "pad-to": optionalSetting(count, "A length to pad to."),
    "gap-fill": optionalSetting(count, "The byte for gaps and padding; 0 unless given."),
    ...fingerprintOptions,
  }),
);

export function digestOf(name: MeasuringAlgorithm, value?: Uint8Array): Digest {
  const { id, size } = hashAlgorithm(name) as HashAlgorithm;
  return { algorithm: id, value: value ?? new Uint8Array(size) };
}

function choicesIn(given: Infer<typeof measuredFile>, context: Context): MeasuringChoices | undefined {
  let choices: MeasuringChoices | undefined;
  try {
    choices = readChoices({ ...given, gapFill: given["gap-fill"], padTo: given["pad-to"] });
  } catch (error) {
    if (!(error instanceof CorimkitError)) throw error;
    // What is wrong usage for a flag is a wrong value for a key.
    return context.reject("invalid-value", error.findings[0]?.message ?? "");
  }
  if (!choices || (given["fpt-version"] ?? given["fpt-type"]) === undefined) return choices;
  return context.reject(
    "invalid-value",
    '"fpt-version" and "fpt-type" cannot go with the other choices; choose the way with "as"',
  );
}

/** `named` is the algorithm of `[algorithm, {file: …}]`, which is written as it is given. */
export function parseMeasured(node: unknown, context: Context, named?: Integer | string): Digest {
  const { faults } = context;
  const given = measuredFile.parse(node, context);
  const choices = context.faults === faults ? choicesIn(given, context) : undefined;
  const { file, alg, "fpt-version": version, "fpt-type": type } = given;
  if (context.faults > faults) return digestOf("sha-256");
  const algorithm = named === undefined ? (alg ?? "sha-256") : measuringAlgorithm(named);
  if (!algorithm || (alg && alg !== algorithm)) {
    const fix = `name one of ${measuringAlgorithms.join(", ")}, once`;
    return context.reject("unknown-algorithm", `cannot measure with ${quote(String(named))}; ${fix}`);
  }
  const digest = { ...digestOf(algorithm), ...(named !== undefined && { algorithm: named }) };
  context.defer<DigestRequest>({
    kind: "digest",
    file,
    algorithm: named === undefined ? alg : algorithm,
    choices,
    version,
    type,
    isInComid: context.path.includes("triples"),
    fill(used, value) {
      if (used === algorithm) digest.value.set(value);
      else Object.assign(digest, digestOf(used, value));
    },
  });
  return digest;
}
