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
import { text } from "../../schema/scalars.js";
import type { Infer, Parser } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { type DigestRequest, filePath, fingerprintOptions, numeral } from "./artifacts.js";

import type { Digest } from "./digest-value.js";

const wayOfMeasuring: Parser<string> = { ...text, shape: { kind: "names", names: ways } };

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
    offset: optionalSetting(numeral, "Where a range of those bytes starts."),
    length: optionalSetting(numeral, "Of that range; to the end unless given."),
    "pad-to": optionalSetting(numeral, "A length to pad to."),
    "gap-fill": optionalSetting(numeral, "The byte for gaps and padding; 0 unless given."),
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
    // `readChoices` reports wrong usage, as for a flag. In a template, the same mistake is an invalid value.
    return context.reject("invalid-value", error.findings[0]?.message ?? "");
  }
  if (!choices || (given["fpt-version"] ?? given["fpt-type"]) === undefined) return choices;
  return context.reject(
    "invalid-value",
    '"fpt-version" and "fpt-type" cannot go with the other choices; choose the way with "as"',
  );
}

/**
 * Parses `{file: …}` and requests its digest. `named` is the algorithm in `[algorithm, {file: …}]`, whose spelling is
 * kept.
 */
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
