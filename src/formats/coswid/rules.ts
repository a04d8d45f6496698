import type { FindingCode } from "../../core/codes.js";
import type { Context } from "../../schema/context.js";
import type { Part } from "./parts.js";
import { relations, roles } from "./registries.js";

/**
 * `validating` is for the commands that judge a tag. `reading` is every other use, such as creating or embedding it.
 */
export type RuleOccasion = "reading" | "validating";

interface TagRule extends Partial<Record<RuleOccasion, "error" | "warning">> {
  readonly code: FindingCode;
  readonly field?: string;
  isBroken(tag: Part): boolean;
  /** `nameOf` says what the file's own notation calls a field. */
  message(nameOf: (field: string) => string): string;
}

/** RFC 9393, sections 2.3, 2.4 and 2.6. Some are only warnings when reading, since templates in use break them. */
const tagRules: readonly TagRule[] = [
  {
    code: "tag-creator",
    field: "entity",
    reading: "error",
    validating: "error",
    isBroken: (tag) => !anyHas(tag.entity, "role", roles.tagCreator, "tagCreator"),
    message: () => 'no entity has the role "tagCreator"; add it to whoever makes this tag',
  },
  {
    code: "tag-type",
    field: "patch",
    reading: "error",
    validating: "error",
    isBroken: (tag) => tag.patch === true && tag.supplemental === true,
    message: () => "a tag cannot be both patch and supplemental; keep one",
  },
  {
    code: "tag-type",
    field: "patch",
    reading: "warning",
    validating: "error",
    isBroken: (tag) => tag.patch === true && !hasLink(tag, "patches"),
    message: () => 'a patch tag names what it patches; add a link with rel "patches"',
  },
  {
    code: "tag-type",
    // The XML schema assumes "0.0", so the CoSWID of a valid tag may have none.
    reading: "warning",
    validating: "warning",
    isBroken: (tag) =>
      (tag.corpus === true || !(tag.patch === true || tag.supplemental === true)) &&
      tag["software-version"] === undefined,
    message: (nameOf) => `a primary or corpus tag has a version; add ${nameOf("software-version")}`,
  },
];

function hasLink(tag: Part, name: keyof typeof relations): boolean {
  return anyHas(tag.link, "rel", relations[name], name);
}

/** A registered value may also be spelled out as text (section 2). */
function anyHas(entries: unknown, field: string, index: number, name: string): boolean {
  const values = Array.isArray(entries) ? entries.flatMap((entry: Part) => entry[field]) : [];
  return values.includes(index) || values.includes(name);
}

/** Checks the rules that concern a whole tag. It also works on a tag with faulty parts. */
export function checkTagRules(tag: Part, context: Context, occasion: RuleOccasion): void {
  const { nameOf = (field) => `"${field}"` } = context.options;
  for (const rule of tagRules) {
    const severity = rule[occasion];
    if (severity && rule.isBroken(tag)) context[severity](rule.code, rule.message(nameOf), rule.field);
  }
}
