import type { Integer } from "../../cbor/value.js";
import {
  type HashAlgorithm,
  hashAlgorithm,
  type MeasuringAlgorithm,
  measuringAlgorithm,
  measuringAlgorithms,
} from "../../core/digests.js";
import { quote } from "../../core/printable.js";
import type { Context } from "../../schema/context.js";
import { setting } from "../../schema/fields.js";
import { settings } from "../../schema/mapping.js";
import { titled } from "../../schema/shape.js";
import { type DigestRequest, filePath, fingerprintOptions } from "./artifacts.js";

import type { Digest } from "./digest-value.js";

export const measuredFile = titled(
  "measured file",
  "A file that is hashed when the tag is made.",
  settings({
    file: setting(filePath),
    ...fingerprintOptions,
  }),
);

export function digestOf(name: MeasuringAlgorithm, value?: Uint8Array): Digest {
  const { id, size } = hashAlgorithm(name) as HashAlgorithm;
  return { algorithm: id, value: value ?? new Uint8Array(size) };
}

/** `named` is the algorithm of `[algorithm, {file: …}]`, which is written as it is given. */
export function parseMeasured(node: unknown, context: Context, named?: Integer | string): Digest {
  const { faults } = context;
  const {
    file,
    alg,
    "fpt-version": version = 1,
    "fpt-type": type = "ordinary",
  } = measuredFile.parse(node, context);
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
    version,
    type,
    fill(used, value) {
      if (used === algorithm) digest.value.set(value);
      else Object.assign(digest, digestOf(used, value));
    },
  });
  return digest;
}
