import type { Integer } from "../../cbor/value.js";
import { fromHex } from "../../core/bytes.js";
import {
  digestSize,
  type MeasuringAlgorithm,
  measuringAlgorithm,
  measuringAlgorithms,
} from "../../core/digests.js";
import { type LaunchKind, type LaunchOption, launchOptions } from "../../core/launch-options.js";
import { quote } from "../../core/printable.js";
import type { Context, Deferred } from "../../schema/context.js";
import { optionalSetting, setting } from "../../schema/fields.js";
import { parseItem } from "../../schema/item.js";
import { settings } from "../../schema/mapping.js";
import { text } from "../../schema/scalars.js";
import type { Parser } from "../../schema/schema.js";
import { scalar, titled } from "../../schema/shape.js";
import { isMapping, textOf } from "../../schema/syntax/node.js";
import { filePath, measuredWith, numeral } from "./artifacts.js";
import type { Digest } from "./digest-value.js";
import { digestOf } from "./measured-digest.js";

type Values = Record<string, unknown>;
type ParseDigest = Parser<Digest>["parse"];

/** `{KIND: {…}}` in place of a digest. */
export interface LaunchRequest extends Deferred {
  readonly kind: "launch";
  readonly launch: LaunchKind;
  /**
   * The options, named like the flags of `measure`. An entry of `digests` may still be waiting for an earlier request.
   */
  readonly options: Values;
  fill(digest: Uint8Array): void;
}

const kinds = Object.keys(launchOptions) as LaunchKind[];

const hex: Parser<string> = {
  ...text,
  shape: scalar("hex", "Two digits for each byte. In YAML, it needs no quotes.", {
    anyOf: [{ type: "string" }, { type: "number" }],
  }),
};

const oneCount: Parser<Integer | string> = {
  ...numeral,
  parse(node, context) {
    const range = textOf(node);
    if (!range?.includes("..")) return numeral.parse(node, context);
    const fix = `write "\${VCPUS}" here, and list this template in the release file with for-each: {VCPUS: ${quote(range)}}`;
    return context.reject(
      "invalid-value",
      `a digest is one value, and each number of vCPUs has its own; ${fix}`,
    );
  },
};

/** Bare hex, as on the command line, or anything that stands for a digest. */
function extensions(parseDigest: ParseDigest): Parser<(Digest | string)[]> {
  const item: Parser<Digest | string> = {
    shape: scalar("extension", "Bare hex, or a digest in any of its forms, such as {file: …}.", {}),
    parse: (node, context) => (/^[^;:]*$/.test(textOf(node) ?? ":") ? hex.parse : parseDigest)(node, context),
  };
  return {
    shape: { kind: "list", item },
    parse: (node, context) =>
      Array.isArray(node)
        ? node.map((each, index) => parseItem(item, index, each, context))
        : context.wrongType(node, "a list of digests"),
  };
}

/** The parser of `{KIND: {…}}`. It needs `parseDigest` for the list of digests that `extend` takes. */
export function launchMeasurement(parseDigest: ParseDigest): Parser<Values> {
  const byValue = { FILE: filePath, TEXT: text, NUMBER: numeral };
  const byName: Record<string, Parser<unknown>> = {
    alg: measuredWith,
    vcpus: oneCount,
    salt: hex,
    initial: hex,
    digests: extensions(parseDigest),
  };
  const optionsOf = (kind: LaunchKind): Parser<Values> => {
    const members = Object.entries<LaunchOption>(launchOptions[kind]).map(
      ([name, { value, required, describe }]) => [
        name,
        (required ? setting : optionalSetting)(
          byName[name] ?? byValue[value],
          `${describe.charAt(0).toUpperCase()}${describe.slice(1)}.`,
        ),
      ],
    );
    return titled(`${kind} launch`, `The flags of measure ${kind}.`, settings(Object.fromEntries(members)));
  };
  return titled(
    "launch measurement",
    "A value that is computed when the tag is made. It has exactly one of these keys.",
    settings(Object.fromEntries(kinds.map((kind) => [kind, optionalSetting(optionsOf(kind))]))),
  );
}

/** Whether a mapping in place of a digest is meant as `{KIND: {…}}`, even if the kind is misspelt. */
export function isLaunch(node: Values): boolean {
  return kinds.some((kind) => kind in node) || (!("file" in node) && Object.values(node).some(isMapping));
}

/** `given` is what `launchMeasurement` parsed. `named` is the algorithm of `[algorithm, {KIND: {…}}]`. */
export function requestLaunch(given: Values, context: Context, named?: Integer | string): Digest {
  const [launch, another] = Object.keys(given) as LaunchKind[];
  if (!launch || another) {
    return context.reject(
      "invalid-value",
      `give exactly one of ${kinds.join(", ")}, with its options below it`,
    );
  }
  const options = given[launch] as Values;
  const wanted = named === undefined ? undefined : measuringAlgorithm(named);
  const algorithm = algorithmOf(launch, options, wanted);
  if (named !== undefined && wanted !== algorithm) {
    return context.reject(
      "unknown-algorithm",
      `this value is a ${algorithm}, not ${quote(String(named))}; name that`,
    );
  }
  const digest = { ...digestOf(algorithm), ...(named !== undefined && { algorithm: named }) };
  context.defer<LaunchRequest>({
    kind: "launch",
    launch,
    options: "alg" in launchOptions[launch] ? { ...options, alg: algorithm } : options,
    fill: (value) => digest.value.set(value),
  });
  return digest;
}

/** The algorithm of a launch measurement. A profile's rules check it, so it must be known before any file is read. */
function algorithmOf(
  launch: LaunchKind,
  { alg, digests }: Values,
  wanted?: MeasuringAlgorithm,
): MeasuringAlgorithm {
  if (!("alg" in launchOptions[launch])) return "sha-384";
  const [first] = (digests ?? []) as (Digest | string)[];
  const value = typeof first === "string" ? fromHex(first.replace(/^0x/i, "")) : first?.value;
  const fitting = measuringAlgorithms.find((name) => digestSize(name) === value?.length);
  return (alg as MeasuringAlgorithm | undefined) ?? wanted ?? fitting ?? "sha-256";
}
