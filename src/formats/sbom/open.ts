import type { Content } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import { decodeText } from "../../core/text.js";
import type { Step } from "../../schema/schema.js";
import { parseJson } from "../../schema/syntax/json.js";
import { isMapping } from "../../schema/syntax/node.js";
import type { ParsedFile } from "../../schema/syntax/source.js";
import type { SbomFormat, SbomSigns } from "./signs.js";
import { parseTagValue } from "./tag-value.js";

export interface OpenedSbom {
  readonly format: SbomFormat;
  /** Such as "a CycloneDX 1.6 SBOM in JSON". */
  readonly description: string;
  /** Missing if corimkit recognises this version or syntax, but cannot read it. */
  readonly source?: ParsedFile & { readonly root: Record<string, unknown> };
  /** How often each kind of thing has been left out so far. */
  readonly leftOut: Map<string, number>;
}

const formats = [
  { format: "cyclonedx", name: "a CycloneDX", sign: "bomFormat", key: "specVersion", read: /^1\.[4-6]$/ },
  { format: "spdx", name: "an SPDX", sign: "spdxVersion", key: "spdxVersion", read: /^2\.[23](?:\.\d)?$/ },
] as const;

/** GitHub's API has the document under "sbom", and an in-toto statement under "predicate". */
const wrappers: readonly (readonly Step[])[] = [[], ["sbom"], ["predicate"]];

/** Parses an SBOM. Returns undefined if the file turns out to be some other JSON. */
export function openSbom(content: Content, signs: SbomSigns): OpenedSbom | undefined {
  const { file, bytes } = content;
  const leftOut = new Map<string, number>();
  if (signs.syntax === "other") return { format: signs.format, description: signs.description, leftOut };
  if (signs.syntax === "tag-value") {
    const source = parseTagValue(content, (tag) => leftOut.set(tag, (leftOut.get(tag) ?? 0) + 1));
    return documentIn(source, "tag-value", leftOut);
  }
  const text = decodeText(bytes, file);
  const { root, locate } = parseJson(text, file);
  for (const path of wrappers) {
    const inner = path.reduce((node: unknown, key) => (isMapping(node) ? node[key] : undefined), root);
    const opened = documentIn({ root: inner, locate, file, path, text }, "JSON", leftOut);
    if (opened && path.length > 0) leftOut.set("document wrapper", 1);
    if (opened) return opened;
  }
  return undefined;
}

function documentIn(
  source: ParsedFile,
  syntax: string,
  leftOut: OpenedSbom["leftOut"],
): OpenedSbom | undefined {
  const { root } = source;
  if (!isMapping(root)) return undefined;
  const found = formats.find(({ sign }) => sign in root);
  if (!found) return undefined;
  const { format, name, key, read } = found;
  const given = root[key];
  const version =
    typeof given === "object"
      ? ""
      : String(given ?? "")
          .trim()
          .replace(/^SPDX-/, "");
  const description = /^\d[\d.]{0,8}$/.test(version)
    ? `${name} ${version} SBOM in ${syntax}`
    : `${name} SBOM whose ${key} is ${version ? quote(version) : "missing"}`;
  return { format, description, leftOut, source: read.test(version) ? { ...source, root } : undefined };
}
