import type { CommonOptions, WithFindings } from "../core/report.js";
import type { DisplayedCorim, ExtractedTag } from "../review/display/read-corim.js";
import * as corims from "../review/display/read-corim.js";
import * as tags from "../review/display/read-tag.js";
import type { Json } from "../schema/schema.js";
import { call } from "./arguments/call.js";
import { file } from "./arguments/inputs.js";
import { common, commonOptions } from "./arguments/shared-options.js";
import { flag, optionsOf } from "./arguments/values.js";
import type { Accepted, FileInput } from "./inputs.js";
import type { Displayed } from "./templates.js";

// The declarations print `Json`. The casts below rest on the types being generated from the same declarations.

/** A template with its declared keys. It may have others, which profiles add. */
export type WithOtherKeys<Shape> = Shape & { [name: string]: Json };

/**
 * One template, or a list of templates if the file holds several. Use `Array.isArray` or `[template].flat()` to handle
 * both.
 */
export type OneOrSeveral<Shape> =
  | WithOtherKeys<Shape>
  | (WithOtherKeys<Shape>[] & { [Name in Exclude<keyof Shape, keyof unknown[]>]?: undefined });

export type DisplayedTag<Shape> = WithFindings<{ template: Shape }>;

export interface DisplayCorimOptions extends CommonOptions {
  /** Also returns the template of each tag. */
  showTags?: boolean;
}

/** A `DisplayedCorim` whose templates have their declared keys. */
export interface CorimTemplates extends DisplayedCorim {
  meta?: WithOtherKeys<Displayed.Meta>;
  corim: WithOtherKeys<Displayed.Corim>;
}

const corimOptions = optionsOf<DisplayCorimOptions>({ ...common, showTags: flag });

/**
 * Decodes a CoMID into the template that would build it again. Invalid content gives warnings, not errors.
 *
 * @example
 * ```ts
 * import { displayComid } from "corimkit";
 *
 * const { template } = await displayComid("comid.cbor");
 * console.log(template.triples["reference-values"]?.[0]?.environment.class?.vendor);
 * ```
 */
export function displayComid(
  input: FileInput,
  options?: Accepted<CommonOptions>,
): Promise<DisplayedTag<WithOtherKeys<Displayed.Comid>>> {
  return call(tags.displayComid, { input, options }, [file, commonOptions]) as never;
}

/**
 * Decodes a CoSWID into the template that would build it again. Invalid content gives warnings, not errors. It also
 * reads SWID XML and uSWID, and returns a list if they hold several tags.
 *
 * @example
 * ```ts
 * import { displayCoswid } from "corimkit";
 *
 * const { template } = await displayCoswid("coswid.cbor");
 * console.log([template].flat().map((tag) => tag["software-name"]));
 * ```
 */
export function displayCoswid(
  input: FileInput,
  options?: Accepted<CommonOptions>,
): Promise<DisplayedTag<OneOrSeveral<Displayed.Coswid>>> {
  return call(tags.displayCoswid, { input, options }, [file, commonOptions]) as never;
}

/**
 * Decodes a CoTL into the template that would build it again. Invalid content gives warnings, not errors.
 *
 * @example
 * ```ts
 * import { displayCotl } from "corimkit";
 *
 * const { template } = await displayCotl("cotl.cbor");
 * console.log(template["tags-list"].map(({ id }) => id));
 * ```
 */
export function displayCotl(
  input: FileInput,
  options?: Accepted<CommonOptions>,
): Promise<DisplayedTag<WithOtherKeys<Displayed.Cotl>>> {
  return call(tags.displayCotl, { input, options }, [file, commonOptions]) as never;
}

/**
 * Decodes a CoTS store, or a list of stores, into its template. Invalid content gives warnings, not errors.
 *
 * @example
 * ```ts
 * import { displayCots } from "corimkit";
 *
 * const { template } = await displayCots("cots.cbor");
 * console.log([template].flat().map((store) => store.environments));
 * ```
 */
export function displayCots(
  input: FileInput,
  options?: Accepted<CommonOptions>,
): Promise<DisplayedTag<OneOrSeveral<Displayed.CotsStore>>> {
  return call(tags.displayCots, { input, options }, [file, commonOptions]) as never;
}

/**
 * Decodes a signed or unsigned CoRIM into its template. No signature is verified.
 *
 * @example
 * ```ts
 * import { displayCorim } from "corimkit";
 *
 * const { corim, meta, tags } = await displayCorim("signed.cbor", { showTags: true });
 * console.log(corim["corim-id"], meta?.signer.name, tags?.length);
 * ```
 */
export function displayCorim(
  input: FileInput,
  options?: Accepted<DisplayCorimOptions>,
): Promise<WithFindings<CorimTemplates>> {
  return call(corims.displayCorim, { input, options }, [file, corimOptions]) as never;
}

/**
 * Returns the tags of a signed or unsigned CoRIM, in order, as they were embedded. No signature is checked.
 *
 * @example
 * ```ts
 * import { extractTags } from "corimkit";
 *
 * const { tags } = await extractTags("signed.cbor");
 * console.log(tags.map(({ kind, bytes }) => [kind, bytes.length]));
 * ```
 */
export function extractTags(
  input: FileInput,
  options?: Accepted<CommonOptions>,
): Promise<WithFindings<{ tags: ExtractedTag[] }>> {
  return call(corims.extractTags, { input, options }, [file, commonOptions]);
}
