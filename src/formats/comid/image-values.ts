import type { MeasuringAlgorithm } from "../../core/digests.js";
import type { Context, Deferred } from "../../schema/context.js";
import { optionalSetting, setting } from "../../schema/fields.js";
import { isEscaped } from "../../schema/item.js";
import { settings } from "../../schema/mapping.js";
import { text } from "../../schema/scalars.js";
import type { Infer, Parser, Schema } from "../../schema/schema.js";
import { anything, either, titled } from "../../schema/shape.js";
import { isMapping } from "../../schema/syntax/node.js";
import { filePath, measuredWith } from "../common/artifacts.js";

interface ImageValues {
  version: string;
  svn: number;
  "signer-id": Uint8Array;
}

interface ImageFile {
  readonly file: string;
  readonly member?: string;
  /** What to hash a key file with. */
  readonly alg?: MeasuringAlgorithm;
}

/** `{file: …}` in place of a version, an SVN or a signer id. */
export interface ImageValueRequest extends Deferred, ImageFile {
  readonly kind: "image-value";
  readonly wanted: keyof ImageValues;
  /** Puts the value into the surrounding model, since text and numbers cannot be changed in place. */
  fill?(value: ImageValues[keyof ImageValues]): void;
}

const inImage = {
  file: setting(filePath),
  member: optionalSetting(text, "The image, where the file is an archive or another container."),
};

const imageFile = titled(
  "image file",
  "An MCUboot image, also in HEX, S-record or UF2. The value is read from it.",
  settings(inImage),
);

const signerFile = titled(
  "signer file",
  "A signed MCUboot image, or the key that signs it. The signer id is the hash of that public key.",
  settings({
    ...inImage,
    alg: optionalSetting(measuredWith, "For a key: sha-384 for P-384 and otherwise sha-256, unless given."),
  }),
);

/** Placeholders that stay in the model until the file is read. They pass the rules for these values. */
const standIns: ImageValues = { version: "0.0.0", svn: 0, "signer-id": new Uint8Array(32) };

function fileFor(wanted: keyof ImageValues): Parser<ImageFile> {
  return wanted === "signer-id" ? signerFile : imageFile;
}

function requestImageValue<Wanted extends keyof ImageValues>(
  wanted: Wanted,
  node: unknown,
  context: Context,
  fill?: (value: ImageValues[Wanted]) => void,
): ImageValues[Wanted] {
  const { faults } = context;
  const given = fileFor(wanted).parse(node, context);
  if (context.faults === faults)
    context.defer<ImageValueRequest>({ kind: "image-value", wanted, ...given, fill });
  return standIns[wanted];
}

/** Lets a member be `{file: …}`. The map or choice around it must be wrapped in `withImageValues`. */
export function orFromImage<S extends Schema<Infer<S>>>(wanted: keyof ImageValues, schema: S): S {
  return {
    ...schema,
    shape: either(schema, fileFor(wanted)),
    parse: (node, context) =>
      isMapping(node) && !isEscaped(node)
        ? requestImageValue(wanted, node, context)
        : schema.parse(node, context),
  };
}

/** Gives each request that a member made a `fill`, which writes the value into this map or choice. */
export function withImageValues<S extends Schema<Infer<S>>>(schema: S): S {
  return {
    ...schema,
    parse(node, context) {
      const before = context.deferred.length;
      const model = schema.parse(node, context);
      for (let index = before; index < context.deferred.length; index++) {
        const request = context.deferred[index] as ImageValueRequest;
        request.fill ??= (value) => Object.assign(model as object, { [String(request.path.at(-1))]: value });
      }
      return model;
    },
  };
}

/** Lets `{file: …}` stand for a whole version or SVN. The result is `model`, with the file's value as its `value`. */
export function orWholeFromImage<S extends Schema<Infer<S>>>(
  wanted: "version" | "svn",
  model: object,
  schema: S,
): S {
  const members = withImageValues(schema);
  return {
    ...schema,
    shape: either(schema, imageFile),
    parse(node, context) {
      if (!isMapping(node) || !("file" in node)) return members.parse(node, context);
      const whole = {
        ...model,
        value: requestImageValue(wanted, node, context, (value) => Object.assign(whole, { value })),
      };
      return whole;
    },
  };
}

const signerIdKey = titled(
  "signer id",
  "A key of the type bytes, as Arm's profiles have the signer id.",
  settings({ "signer-id": setting({ ...anything, shape: signerFile.shape }) }),
);

/** Lets a key be `{signer-id: {file: …}}`. `{file: …}` alone is the public key itself. */
export function orSignerId<S extends Schema<Infer<S>>>(keys: S): S {
  return {
    ...keys,
    shape: either(keys, signerIdKey),
    parse(node, context) {
      if (!isMapping(node) || !("signer-id" in node)) return keys.parse(node, context);
      const key = { type: "bytes", value: standIns["signer-id"] };
      const { faults } = context;
      const { "signer-id": file } = signerIdKey.parse(node, context);
      if (context.faults === faults)
        requestImageValue("signer-id", file, context, (value) => Object.assign(key, { value }));
      return key;
    },
  };
}
