import { digestSize, measuringAlgorithms } from "../../core/digests.js";
import { CorimkitError, type Finding, type Position } from "../../core/findings.js";
import { suggestion } from "../../core/nearest.js";
import { quote } from "../../core/printable.js";
import { type IniSection, parseIni } from "../../schema/syntax/ini.js";
import type { Tree } from "../../schema/syntax/tree.js";
import { roles } from "../coswid/registries.js";
import { Origins, sha1Fields, type TemplateMapping, templateValue } from "./template-values.js";

/** Maps the keys of an INI section to the fields of a template. */
type Keys = Readonly<Record<string, string>>;

const same = (...keys: string[]): Keys => Object.fromEntries(keys.map((key) => [key, key]));
const tagKeys = same("tag-id", "tag-version", "software-name", "software-version", "version-scheme");
const metaKeys: Keys = {
  ...same(
    "summary",
    "revision",
    "product",
    "edition",
    "colloquial-version",
    "persistent-id",
    "activation-status",
  ),
  cpe: "product-family",
};
const entityKeys: Keys = { name: "entity-name", regid: "reg-id" };
const linkKeys = same("href", "rel");
const fileKeys: Keys = { name: "fs-name", size: "size" };
const evidenceKeys = same("date", "device-id");

/** All keys of each kind of section: those that map to a field, and those that the functions below convert. */
const allowedKeys = new Map<string, readonly string[]>([
  ["uSWID", [...Object.keys({ ...tagKeys, ...metaKeys }), "type"]],
  ["uSWID-Entity", [...Object.keys(entityKeys), "extra-roles"]],
  ["uSWID-Link", Object.keys(linkKeys)],
  ["uSWID-Payload", [...Object.keys(fileKeys), "hash", "path"]],
  ["uSWID-Evidence", Object.keys(evidenceKeys)],
]);

/** The key under which python-uswid keeps a component's type in its software-meta. */
const COMPONENT_TYPE = 10;

/** python-uswid's INI as a CoSWID template. */
export function fromUswidIni(text: string, file: string): Tree {
  const sections = parseIni(text, file);
  const faults = faultsOf(sections).map((fault): Finding => ({ ...fault, severity: "error", file }));
  if (faults.length > 0) throw new CorimkitError(faults);

  const origins = new Origins();
  const ofKind = (kind: string): IniSection[] => sections.filter((section) => kindOf(section) === kind);
  const mapped = (section: IniSection, keys: Keys, more: TemplateMapping = {}): TemplateMapping => {
    const lines = new Map<string | undefined, number>();
    const mapping = { ...more };
    for (const [key, { value, line }] of section.entries) {
      const field = keys[key];
      lines.set(field ?? key, line);
      if (field) mapping[field] = templateValue(field, value);
    }
    return origins.note(mapping, (field) => at(lines.get(field) ?? section.line));
  };

  const [main = { name: "uSWID", line: 1, entries: new Map() }] = ofKind("uSWID");
  const meta = mapped(main, metaKeys, typeFields(main));
  const files = ofKind("uSWID-Payload").map((section) => mapped(section, fileKeys, contentFields(section)));
  const lists = {
    "software-meta": Object.keys(meta).length > 0 ? [meta] : [],
    entity: ofKind("uSWID-Entity").map((section) => mapped(section, entityKeys, { role: rolesOf(section) })),
    link: ofKind("uSWID-Link").map((section) => mapped(section, linkKeys, impliedRelation(section))),
  };
  const [evidence] = ofKind("uSWID-Evidence");
  const tag = mapped(main, tagKeys, {
    ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)),
    ...(files.length > 0 && { payload: { file: files } }),
    ...(evidence && { evidence: mapped(evidence, evidenceKeys) }),
  });
  return origins.treeOf(tag);
}

function at(line: number): Position {
  return { line, column: 1 };
}

/** The kind of a section. A suffix, as in "uSWID-Link:2", allows several sections of one kind. */
function kindOf({ name }: IniSection): string | undefined {
  return [...allowedKeys.keys()].find((kind) => (kind === "uSWID" ? name === kind : name.startsWith(kind)));
}

function valueIn({ entries }: IniSection, key: string): string | undefined {
  return entries.get(key)?.value;
}

type Fault = Pick<Finding, "code" | "message"> & Position;

function faultsOf(sections: readonly IniSection[]): Fault[] {
  const [, secondEvidence] = sections.filter((section) => kindOf(section) === "uSWID-Evidence");
  return sections.flatMap((section): Fault[] => {
    const { name, line, entries } = section;
    if (name.startsWith("uSWID-Patch") || section === secondEvidence) {
      const message = `a CoSWID has no place for the section ${quote(name)}; remove it`;
      return [{ code: "target-loss", message, ...at(line) }];
    }
    const allowed = allowedKeys.get(kindOf(section) ?? "");
    if (!allowed) {
      const message = `unknown section ${quote(name)}; ${suggestion(name, [...allowedKeys.keys()])}`;
      return [{ code: "unknown-key", message, ...at(line) }];
    }
    return [...entries].flatMap(([key, { value, line }]): Fault | [] => {
      if (!allowed.includes(key)) {
        return {
          code: "unknown-key",
          message: `unknown key ${quote(key)}; ${suggestion(key, allowed)}`,
          ...at(line),
        };
      }
      const message = strayTextIn(key, value);
      return message ? { code: "invalid-value", message, ...at(line) } : [];
    });
  });
}

/** The keys whose values are prose or names, which may well hold a "#", a ";" or quotation marks. */
const freeTextKeys = ["software-name", "summary", "product", "edition", "name", "path"];

/** Other INI dialects allow quotes around a value and a comment after it. Here they would become part of the value. */
function strayTextIn(key: string, value: string): string | undefined {
  const isFreeText = freeTextKeys.includes(key);
  if ((isFreeText ? /(?:\t| {2})[#;]/ : /\s[#;]/).test(value)) {
    return `uswid's INI has no comments after a value, so ${quote(key)} would be ${quote(value)}; move the comment to a line of its own`;
  }
  if (!isFreeText && /^(["']).*\1$/.test(value)) {
    return `uswid's INI keeps quotation marks as part of a value; remove those around the value of ${quote(key)}`;
  }
  return undefined;
}

/** The extension for the component's type. "firmware" is the default, and is not written. */
function typeFields(section: IniSection): TemplateMapping {
  const type = valueIn(section, "type") ?? "firmware";
  return type === "firmware" ? {} : { extensions: { [COMPONENT_TYPE]: JSON.stringify(type) } };
}

/** An entity's roles: the one in "uSWID-Entity:ROLE" if that is a known role, and those in "extra-roles". */
function rolesOf(section: IniSection): string[] {
  const usual = (name: string): string => name.trim().replace(/^./, (first) => first.toLowerCase());
  const named = usual(section.name.split(":")[1] ?? "");
  const extra = (valueIn(section, "extra-roles") ?? "").split(",").map(usual).filter(Boolean);
  return [...new Set(Object.hasOwn(roles, named) ? [named, ...extra] : extra)];
}

function impliedRelation(section: IniSection): TemplateMapping {
  const href = valueIn(section, "href") ?? "";
  if (href.startsWith("swid")) return { rel: "component" };
  return href.startsWith("https://spdx.org/") ? { rel: "license" } : {};
}

/**
 * A file's name and hash. The hash's length tells its algorithm. If there is a `path` or no hash, the file is measured.
 */
function contentFields(section: IniSection): TemplateMapping {
  const [path, hash] = [valueIn(section, "path"), valueIn(section, "hash")];
  const name = path === undefined ? {} : { "fs-name": path.split("/").at(-1) };
  if (hash === undefined || path !== undefined) {
    const file = path ?? valueIn(section, "name");
    return file === undefined ? {} : { ...name, hash: { file } };
  }
  if (/^[\da-f]{40}$/i.test(hash)) return { ...name, ...sha1Fields(hash) };
  const algorithm = measuringAlgorithms.find((known) => digestSize(known) * 2 === hash.length) ?? "sha-256";
  return { ...name, hash: `${algorithm.replace("-", "")}:${hash}` };
}
