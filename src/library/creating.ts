import type { WithFindings } from "../core/report.js";
import type { CoswidTagOption } from "../formats/coswid/cbor-tag.js";
import type { CreateCorimOptions } from "../release/create-corim.js";
import * as corim from "../release/create-corim.js";
import type { CreateCotsOptions } from "../release/create-cots.js";
import * as cots from "../release/create-cots.js";
import * as tags from "../release/create-tag.js";
import type { CreateOptions } from "../release/job.js";
import { call } from "./arguments/call.js";
import { template as document, file, key } from "./arguments/inputs.js";
import { common, creation } from "./arguments/shared-options.js";
import { flag, largeInteger, listOf, optionsOf, required, text } from "./arguments/values.js";
import type { Accepted, TemplateInput } from "./inputs.js";
import type { Template } from "./templates.js";

/** A tag or an unsigned CoRIM, in CBOR. */
export type Created = WithFindings<{ bytes: Uint8Array }>;

const tagOptions = optionsOf<CreateOptions>(creation);
const coswidOptions = optionsOf<CreateOptions & CoswidTagOption>({ ...creation, tagged: flag });
const corimOptions = optionsOf<CreateCorimOptions>({
  ...creation,
  comids: listOf(file),
  coswids: listOf(file),
  cots: listOf(file),
  cotls: listOf(file),
});
const cotsOptions = optionsOf<CreateCotsOptions>({
  ...common,
  anchors: required(listOf(key)),
  cas: listOf(file),
  purposes: listOf(text),
  permittedClaims: document,
  excludedClaims: document,
  language: text,
  id: text,
  tagVersion: largeInteger,
});

/**
 * Makes a CoMID from a template, and measures the files that the template names.
 *
 * @example
 * ```ts
 * import { createComid } from "corimkit";
 *
 * const environment = { class: { vendor: "Example Ltd.", model: "Gizmo" } };
 * const measurements = [{ value: { digests: [{ file: "artifacts/application.bin" }] } }];
 * const { bytes } = await createComid({ triples: { "reference-values": [{ environment, measurements }] } });
 * console.log(bytes.length);
 * ```
 */
export function createComid(
  template: TemplateInput<Template.Comid>,
  options?: Accepted<CreateOptions>,
): Promise<Created> {
  return call(tags.createComid, { template, options }, [document, tagOptions]);
}

/**
 * Makes a CoSWID from a template, and lists the folder that the template names.
 *
 * @example
 * ```ts
 * import { createCoswid } from "corimkit";
 *
 * const { bytes } = await createCoswid({
 *   "software-name": "Gizmo firmware",
 *   "software-version": "1.2.0",
 *   entity: [{ "entity-name": "Example Ltd.", role: ["tagCreator"] }],
 *   payload: { from: "artifacts" },
 * });
 * console.log(bytes.length);
 * ```
 */
export function createCoswid(
  template: TemplateInput<Template.Coswid>,
  options?: Accepted<CreateOptions & CoswidTagOption>,
): Promise<Created> {
  return call(tags.createCoswid, { template, options }, [document, coswidOptions]);
}

/**
 * Makes a CoTL, the list of the tags that are active together, from a template.
 *
 * @example
 * ```ts
 * import { createCotl } from "corimkit";
 *
 * const { bytes } = await createCotl({
 *   "tags-list": [{ id: "gizmo-firmware" }],
 *   validity: { "not-after": new Date("2099-01-01") },
 * });
 * console.log(bytes.length);
 * ```
 */
export function createCotl(
  template: TemplateInput<Template.Cotl>,
  options?: Accepted<CreateOptions>,
): Promise<Created> {
  return call(tags.createCotl, { template, options }, [document, tagOptions]);
}

/**
 * Makes one CoTS store of trust anchors. `environments` lists what the anchors may vouch for.
 *
 * @example
 * ```ts
 * import { createCots } from "corimkit";
 *
 * const environments = [{ environment: { class: { vendor: "Example Ltd." } } }];
 * const { bytes } = await createCots(environments, { anchors: ["public.pem"], purposes: ["corim"] });
 * console.log(bytes.length);
 * ```
 */
export function createCots(
  environments: TemplateInput<Template.CotsEnvironments>,
  options: Accepted<CreateCotsOptions>,
): Promise<Created> {
  return call(cots.createCots, { environments, options }, [document, cotsOptions]);
}

/**
 * Bundles finished tags into an unsigned CoRIM.
 *
 * @example
 * ```ts
 * import { createCorim } from "corimkit";
 *
 * const { bytes } = await createCorim({ "corim-id": "gizmo-1.2.0" }, { comids: ["comid.cbor"] });
 * console.log(bytes.length);
 * ```
 */
export function createCorim(
  template: TemplateInput<Template.Corim>,
  options?: Accepted<CreateCorimOptions>,
): Promise<Created> {
  return call(corim.createCorim, { template, options }, [document, corimOptions]);
}
