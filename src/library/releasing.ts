import type { CommonOptions, WithFindings } from "../core/report.js";
import type { BuildOptions, Built } from "../release/build.js";
import * as building from "../release/build.js";
import * as converting from "../release/convert/convert.js";
import type { ExtractedRelease } from "../release/convert/extract-release.js";
import * as extracting from "../release/convert/extract-release.js";
import type { Converted, ConvertOptions } from "../release/convert/notations.js";
import { type ArgumentKind, call } from "./arguments/call.js";
import { file, template } from "./arguments/inputs.js";
import { commonOptions, creation } from "./arguments/shared-options.js";
import { coseSigning } from "./arguments/signing-options.js";
import { date, dictionaryOf, optionsOf, required, text } from "./arguments/values.js";
import type { Accepted, FileInput, TemplateInput } from "./inputs.js";
import type { Template } from "./templates.js";

const variable: ArgumentKind = (value, site) =>
  ["number", "bigint", "boolean"].includes(typeof value) ? String(value) : text(value, site);

const buildOptions = optionsOf<BuildOptions>({ ...creation, ...coseSigning, set: dictionaryOf(variable) });
const convertOptions = optionsOf<ConvertOptions>({
  ...creation,
  to: required(text),
  profile: text,
  tag: text,
  created: date,
  into: file,
});

/**
 * Builds the CoRIM that a release file describes: measures the files, makes the tags, bundles them and signs the
 * result.
 *
 * @example
 * ```ts
 * import { buildRelease } from "corimkit";
 *
 * const { bytes, signed } = await buildRelease(
 *   { comids: ["firmware.yaml"], sign: { meta: { signer: { name: "Example Ltd." } } } },
 *   { key: "key.jwk", set: { VERSION: "1.2.0" } },
 * );
 * console.log(bytes.length, signed);
 * ```
 */
export function buildRelease(
  releaseFile: TemplateInput<Template.Release>,
  options?: Accepted<BuildOptions>,
): Promise<WithFindings<Built>> {
  return call(building.buildRelease, { releaseFile, options }, [template, buildOptions]);
}

/**
 * Returns the templates and the release file from which `buildRelease` makes a CoRIM again. No signature is
 * checked.
 *
 * @example
 * ```ts
 * import { extractRelease } from "corimkit";
 *
 * const { files } = await extractRelease("corim.cbor");
 * console.log(files.map(({ name }) => name));
 * ```
 */
export function extractRelease(
  input: FileInput,
  options?: Accepted<CommonOptions>,
): Promise<WithFindings<ExtractedRelease>> {
  return call(extracting.extractRelease, { input, options }, [file, commonOptions]);
}

/**
 * Converts a CoRIM or a tag between CBOR, JSON and YAML, between generations, and between Arm's profiles. Software tags
 * can also be converted to and from SWID XML and uSWID, and to CycloneDX and SPDX.
 *
 * @example
 * ```ts
 * import { convert } from "corimkit";
 *
 * const { bytes } = await convert("comid.cbor", { to: "yaml" });
 * console.log(new TextDecoder().decode(bytes));
 * ```
 */
export function convert(
  input: TemplateInput<Template.Corim | Template.Comid | Template.Coswid | Template.Cotl | Template.Cots>,
  options: Accepted<ConvertOptions>,
): Promise<WithFindings<Converted>> {
  return call(converting.convert, { input, options }, [template, convertOptions]);
}
