import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { asText } from "../core/text.js";
import { isMapping } from "../schema/syntax/node.js";
import { parseSource, type Source } from "../schema/syntax/source.js";
import { describeOtherFile } from "./armour.js";
import { describeCbor } from "./document.js";

/** A key that only one kind of template has at its top. */
const telltales = {
  "a CoMID template": ["triples", "tag-identity"],
  "a CoSWID template": ["software-name", "tag-id"],
  "a CoRIM template": ["corim-id", "dependent-rims"],
  "a meta template": ["signer"],
  "a release file": ["comids", "coswids"],
  "a JWK": ["kty"],
} as const;
export type TemplateKind = keyof typeof telltales;

/** Parses a text file that should be a template of one kind, and names it if it is something else. */
export async function openTemplate(content: Content, kind: TemplateKind): Promise<Source> {
  const refuse = (found: string): Error =>
    failure("wrong-kind", `this is ${found}; ${kind} is needed here`, { file: content.file });
  const cbor = describeCbor(content);
  if (cbor) throw refuse(cbor);
  const start = asText(content.bytes.subarray(0, 64)) ?? "";
  if (/^\s*(?:<|-----BEGIN)|\0/.test(start)) throw refuse(describeOtherFile(content.bytes));
  const source = await parseSource(content);
  const { root } = source;
  if (!isMapping(root)) {
    throw refuse(Array.isArray(root) ? "a list" : root == null ? "empty" : describeOtherFile(content.bytes));
  }
  const kinds = (Object.keys(telltales) as TemplateKind[]).filter((name) =>
    telltales[name].some((key) => key in root),
  );
  if (kinds[0] && !kinds.includes(kind)) throw refuse(kinds[0]);
  return source;
}
