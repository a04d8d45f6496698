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
import { int, text } from "../../schema/scalars.js";
import type { Parser } from "../../schema/schema.js";
import { anything, either, scalar } from "../../schema/shape.js";
import { integerOf, textOf } from "../../schema/syntax/node.js";
import type { Digest } from "./digest-value.js";

// A template may name files in place of values. Formats open no file, so they leave these requests.

/** `{file: …}` in place of a digest. */
export interface DigestRequest extends Deferred {
  readonly kind: "digest";
  readonly file: string;
  /** Missing where the template leaves it to the file. */
  readonly algorithm?: MeasuringAlgorithm;
  readonly choices?: MeasuringChoices;
  /** The older way to choose, which does not go with `choices`. */
  readonly version?: FingerprintVersion;
  readonly type?: FingerprintType;
  /** A device is compared with such a digest. A CoSWID lists a file as it is stored. */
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
  /** A checksum list tells none. */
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

/** A template of this kind in place, or the path of a file. It is looked into when its turn comes. */
export function entryOf(template: string): Parser<unknown> {
  return { ...anything, shape: either(filePath, { ...anything, shape: { kind: "template", template } }) };
}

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

/** A tag lists the files of a folder as they are on disk, so that they can be checked there. */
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

/** How to measure, beside `file`. */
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

/** How to measure, beside `from`. */
export const measuringOptions = {
  alg: optionalSetting(measuredWith, "sha-256 unless given."),
  "fpt-version": optionalSetting(only("1")),
  "fpt-type": optionalSetting(only("0", "ordinary")),
};
