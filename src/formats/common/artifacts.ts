import { type MeasuringAlgorithm, measuringAlgorithm, measuringAlgorithms } from "../../core/digests.js";
import { quote } from "../../core/printable.js";
import type { Deferred } from "../../schema/context.js";
import { optionalSetting } from "../../schema/fields.js";
import { int, text } from "../../schema/scalars.js";
import type { Parser } from "../../schema/schema.js";
import { anything, either, scalar } from "../../schema/shape.js";
import { integerOf, textOf } from "../../schema/syntax/node.js";

// A template may name files in place of values. Formats open no file, so they leave these requests.

/** `{file: …}` in place of a digest. */
export interface DigestRequest extends Deferred {
  readonly kind: "digest";
  readonly file: string;
  readonly algorithm: MeasuringAlgorithm;
  fill(digest: Uint8Array): void;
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
  readonly size: number;
  readonly digest: Uint8Array;
}

/** `from: …` in a CoSWID's payload or evidence. */
export interface FolderRequest extends Deferred {
  readonly kind: "folder";
  readonly file: string;
  readonly algorithm: MeasuringAlgorithm;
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

const measuredWith: Parser<MeasuringAlgorithm> = {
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

/** An option of which one value is implemented, under any of its spellings. */
function only(...spellings: string[]): Parser<void> {
  return {
    shape: { kind: "names", names: spellings, otherwise: [int] },
    parse(node, context) {
      if (spellings.includes(String(integerOf(node) ?? textOf(node)))) return;
      context.reject(
        "unsupported",
        `only ${spellings.join(" or ")} is supported here, which measures every byte of the file`,
      );
    },
  };
}

/** How to measure, beside `file` or `from`. */
export const measuringOptions = {
  alg: optionalSetting(measuredWith, "sha-256 unless given."),
  "fpt-version": optionalSetting(only("1")),
  "fpt-type": optionalSetting(only("0", "ordinary")),
};
