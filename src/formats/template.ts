import { latin1Text } from "../core/bytes.js";
import type { Content } from "../core/input.js";
import { asText, asTextWithAnyLineEnds, decodeText, mayBeText } from "../core/text.js";
import { isMapping } from "../schema/syntax/node.js";
import { type ParsedFile, parseSource } from "../schema/syntax/source.js";
import { describeCbor } from "./document.js";
import { wrongKind } from "./kinds.js";
import { describeOtherFile } from "./other-file.js";
import { describeSbom } from "./sbom/signs.js";
import { isUswidIni, isUswidJson } from "./uswid/signs.js";

/** Each kind of text file, with the keys that only it has at its top. */
export const templateKinds = {
  comid: { name: "a CoMID template", telltales: ["triples"] },
  coswid: { name: "a CoSWID template", telltales: ["software-name", "tag-id"] },
  cotl: { name: "a CoTL template", telltales: ["tags-list"] },
  cots: { name: "a CoTS template", telltales: ["environments"] },
  corim: {
    name: "a CoRIM template",
    telltales: ["corim-id", "dependent-rims", "tags", "profile", "profiles"],
  },
  meta: { name: "a meta template", telltales: ["signer"] },
  release: { name: "a release file", telltales: ["comids", "coswids", "cotls", "cots", "corim"] },
  jwk: { name: "a JWK", telltales: ["kty"] },
} as const;
export type TemplateKind = keyof typeof templateKinds;

/** How much of a file is searched for the first section of an INI file, which may follow some comments. */
const INI_HEAD = 16 * 1024;

/** The kinds that a parsed file shows signs of. Only CoTS stores and CoSWIDs come as a list. */
export function kindsOfTemplate(root: unknown): TemplateKind[] {
  const list = Array.isArray(root);
  const top: unknown = list ? root[0] : root;
  return (Object.keys(templateKinds) as TemplateKind[]).filter(
    (kind) =>
      (!list || kind === "cots" || kind === "coswid") &&
      isMapping(top) &&
      templateKinds[kind].telltales.some((key) => key in top),
  );
}

/**
 * Parses a JSON or YAML file, or throws an error that says what the file is instead. uswid's INI and JSON are turned
 * into CoSWID templates.
 */
export async function openText(content: Content, needed: string): Promise<ParsedFile> {
  const head = content.bytes.subarray(0, 64);
  const start = asText(head);
  const binary = start?.includes("\0") ?? !mayBeText(head);
  const other =
    binary || /^\s*(?:<|-----BEGIN)/.test(start ?? "") ? describeOtherFile(content.bytes) : undefined;
  const found = describeCbor(content) ?? other;
  if (found) throw wrongKind(found, needed, { file: content.file });
  if (
    start?.[0] !== "{" &&
    isUswidIni(
      asTextWithAnyLineEnds(content.bytes.subarray(0, INI_HEAD)) ??
        latin1Text(content.bytes.subarray(0, INI_HEAD)),
    )
  ) {
    const { file } = content;
    const text = decodeText(content.bytes, file);
    return { ...(await import("./uswid/ini.js")).fromUswidIni(text, file), file, path: [], text };
  }
  const source = await parseSource(content);
  const isJson = /^\s*[{[/]/.test(source.text);
  if (!isJson || !isUswidJson(source.root)) return source;
  return { ...source, ...(await import("./uswid/json.js")).fromUswidJson(source) };
}

/** Parses a template of one kind, or throws an error that says what the file is instead. */
export async function openTemplate(content: Content, kind: TemplateKind): Promise<ParsedFile> {
  const { name } = templateKinds[kind];
  const source = await openText(content, name);
  const { root, file } = source;
  const kinds = kindsOfTemplate(root);
  if (kinds.includes(kind)) return source;
  if (kinds[0]) throw wrongKind(templateKinds[kinds[0]].name, name, { file });
  if (isMapping(root) && "rim" in root)
    throw wrongKind('a service\'s reply, with a manifest under "rim"', name, { file });
  const sbom = describeSbom(content.bytes);
  if (sbom) throw wrongKind(sbom, name, { file });
  if (isMapping(root)) return source;
  const found = Array.isArray(root) ? "a list" : root == null ? "empty" : describeOtherFile(content.bytes);
  throw wrongKind(found, name, { file });
}
