import type { Integer } from "../../cbor/value.js";
import { type MeasuringAlgorithm, measuringAlgorithm, measuringAlgorithms } from "../../core/digests.js";
import {
  type FingerprintType,
  type FingerprintVersion,
  fingerprintType,
  fingerprintTypes,
  fingerprintVersion,
  fingerprintVersions,
  typeChoices,
  versionChoices,
} from "../../core/fingerprint-choices.js";
import type { MeasuringChoices } from "../../core/measuring-choices.js";
import { quote } from "../../core/printable.js";
import type { Deferred } from "../../schema/context.js";
import { optionalSetting } from "../../schema/fields.js";
import { int, text, uint } from "../../schema/scalars.js";
import type { Parser } from "../../schema/schema.js";
import { anything, either, scalar } from "../../schema/shape.js";
import { integerOf, textOf } from "../../schema/syntax/node.js";
import type { Digest } from "./digest-value.js";

// A template may name a file in place of a value. This layer opens no files, so parsing leaves one of these requests,
// and release/artifacts.ts fills it in.

/** `{file: …}` in place of a digest. */
export interface DigestRequest extends Deferred {
  readonly kind: "digest";
  readonly file: string;
  /** Missing if the template names none. The default may then depend on the file. */
  readonly algorithm?: MeasuringAlgorithm;
  readonly choices?: MeasuringChoices;
  /** `version` and `type` are the older way to say what to measure. They cannot be combined with `choices`. */
  readonly version?: FingerprintVersion;
  readonly type?: FingerprintType;
  /** A CoMID's digest is compared with what a device reports, whereas a CoSWID lists a file as it is stored. */
  readonly isInComid: boolean;
  fill(algorithm: MeasuringAlgorithm, digest: Uint8Array): void;
}

/** `{file: …}` in place of a key. */
export interface KeyRequest extends Deferred {
  readonly kind: "key";
  readonly file: string;
  fill(publicKeyPem: string): void;
}

export interface ListedFile {
  /** From the folder down to the file's own name. */
  readonly names: readonly string[];
  /** Missing for a file from a checksum list, which gives no sizes. */
  readonly size?: number;
  readonly hash: Digest;
}

/** `from: …` in a CoSWID's payload or evidence: a folder, an archive or a checksum list. */
export interface FolderRequest extends Deferred {
  readonly kind: "folder";
  readonly file: string;
  /** Missing where the template names none. */
  readonly algorithm?: MeasuringAlgorithm;
  readonly exclude: readonly string[];
  fill(files: readonly ListedFile[]): void;
}

export type ArtifactRequest = DigestRequest | KeyRequest | FolderRequest;

export const filePath: Parser<string> = {
  shape: scalar("path", "Relative to the file that it is written in."),
  parse(node, context) {
    const path = text.parse(node, context);
    const usable = typeof path !== "string" || (path !== "" && !path.includes("\0"));
    return usable ? path : context.reject("invalid-value", "this is not a path; name a file or folder");
  },
};

/** Either an inline template of this kind, or the path of a file. The caller parses it later. */
export function entryOf(template: string): Parser<unknown> {
  return { ...anything, shape: either(filePath, { ...anything, shape: { kind: "template", template } }) };
}

/** A whole number, or text for the caller to check. JSON has no hex numbers, so "0x1000" must be written as text. */
export const numeral: Parser<Integer | string> = {
  shape: either(uint, text),
  parse: (node, context) => textOf(node) ?? uint.parse(node, context),
};

export const measuredWith: Parser<MeasuringAlgorithm> = {
  shape: { kind: "names", names: measuringAlgorithms, otherwise: [int, text] },
  parse(node, context) {
    const key = integerOf(node) ?? textOf(node);
    const names = measuringAlgorithms.join(", ");
    if (key === undefined) return context.wrongType(node, `one of ${names}`);
    const algorithm = measuringAlgorithm(key);
    return (
      algorithm ??
      context.reject("unknown-algorithm", `cannot measure with ${quote(String(key))}; use one of ${names}`)
    );
  },
};

/**
 * Accepts only the spellings that mean "the whole file". A tag lists a folder's files as they are on disk, for `check`.
 */
function only(...spellings: string[]): Parser<void> {
  return {
    shape: { kind: "names", names: spellings, otherwise: [int] },
    parse(node, context) {
      if (spellings.includes(String(integerOf(node) ?? textOf(node)))) return;
      context.reject(
        "unsupported",
        `only ${spellings.join(" or ")} is supported here, since a folder's files are measured whole; give one file's hash as {file: …}`,
      );
    },
  };
}

function byNameOrNumber<T>(
  numbers: Record<string, number>,
  find: (given: string | number | bigint) => T | undefined,
  what: "version" | "type",
  choices: string,
): Parser<T> {
  return {
    shape: { kind: "names", names: Object.keys(numbers), otherwise: [int] },
    parse(node, context) {
      const given = integerOf(node) ?? textOf(node);
      if (given === undefined) return context.wrongType(node, choices);
      const message = `there is no fingerprint ${what} ${quote(String(given))}; use ${choices}`;
      return find(given) ?? context.reject(`fingerprint-${what}`, message);
    },
  };
}

/** The keys beside `file` that say how to measure it. */
export const fingerprintOptions = {
  alg: optionalSetting(measuredWith, "sha-256 unless given; for `as: mcuboot`, the image's own."),
  "fpt-version": optionalSetting(
    byNameOrNumber(fingerprintVersions, fingerprintVersion, "version", versionChoices),
    "The older form of `as`. 1 is every byte. 2 is what UEFI or MCUboot measures, or an ELF's segments.",
  ),
  "fpt-type": optionalSetting(
    byNameOrNumber(fingerprintTypes, fingerprintType, "type", typeChoices),
    "The older form of `as`. loaded is an ELF's flat image.",
  ),
};

/** The keys beside `from` that say how to measure its files. */
export const measuringOptions = {
  alg: optionalSetting(measuredWith, "sha-256 unless given."),
  "fpt-version": optionalSetting(only("1")),
  "fpt-type": optionalSetting(only("0", "ordinary")),
};
