import type { Context } from "../../schema/context.js";
import { enumeration } from "../../schema/enumeration.js";
import { defaulted, optional, required } from "../../schema/fields.js";
import { printItem } from "../../schema/item.js";
import { oneOrMore } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { checked } from "../../schema/rules.js";
import { bool, int, text, versionText } from "../../schema/scalars.js";
import type { Infer } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { hashEntry } from "../common/digest.js";
import { idToDerive, tagId } from "../common/tag-id.js";
import { uri } from "../common/uri.js";
import { versionScheme } from "../common/version-scheme.js";
import { orFromFolder } from "./folder.js";
import { withPackedAttributes } from "./packed-attributes.js";
import { relations, roles } from "./registries.js";
import { evidenceEntry, extensible, globalAttributes, payloadEntry } from "./resources.js";
import { checkTagRules } from "./rules.js";
import { orHexBytes, orPlainText, orUswidRelation } from "./uswid-shapes.js";

export const role = enumeration(roles, { open: true, aliases: { "tag-creator": 1, "software-creator": 2 } });

const roleList = checked(oneOrMore(role), (values, context) => {
  if (new Set(values).size < values.length) context.remark("a role is repeated; give it once");
});

/** cocli prints a single role without a list around it. */
const entityRoles: typeof roleList = {
  ...roleList,
  print: (values) =>
    values.length === 1 ? printItem(role, values[0] as Infer<typeof role>) : roleList.print(values),
};

const entityEntry = titled(
  "CoSWID entity",
  "An organisation, and its part in the software or the tag. One must be a tagCreator.",
  map(
    {
      "entity-name": required(31, text),
      "reg-id": optional(32, orPlainText(uri)),
      role: required(33, entityRoles),
      thumbprint: optional(34, hashEntry),
      ...globalAttributes,
    },
    extensible,
  ),
);

const rel = checked(
  enumeration(relations, {
    open: true,
    aliases: { "installation media": 4, "package installer": 5, "see also": 9 },
  }),
  (value, context) => {
    if (typeof value !== "string" && (value < -256 || value > 65535)) {
      context.error("invalid-value", "use a number from -256 to 65535");
    }
  },
);

export const linkEntry = titled(
  "link",
  "Another tag or resource, and how it relates to this one.",
  map(
    {
      artifact: optional(37, text),
      href: required(38, orPlainText(uri)),
      media: optional(10, text),
      ownership: optional(39, enumeration({ abandon: 1, private: 2, shared: 3 }, { open: true })),
      rel: required(40, orUswidRelation(rel)),
      "media-type": optional(41, text),
      use: optional(42, enumeration({ optional: 1, required: 2, recommended: 3 }, { open: true })),
      ...globalAttributes,
    },
    extensible,
  ),
);

const softwareMetaEntry = titled(
  "software meta",
  "Further facts about the software.",
  map(
    {
      "activation-status": optional(43, text),
      "channel-type": optional(44, text),
      "colloquial-version": optional(45, orHexBytes(versionText)),
      description: optional(46, text),
      edition: optional(47, orHexBytes(text)),
      "entitlement-data-required": optional(48, bool),
      "entitlement-key": optional(49, text),
      generator: optional(50, tagId),
      "persistent-id": optional(51, text),
      product: optional(52, text),
      "product-family": optional(53, text),
      revision: optional(54, text),
      summary: optional(55, text),
      "unspsc-code": optional(56, text),
      "unspsc-version": optional(57, text),
      ...globalAttributes,
    },
    extensible,
  ),
);

const conciseSwidTag = map(
  {
    "tag-id": defaulted(0, tagId, () => idToDerive),
    "tag-version": defaulted(12, int, () => 0, { incidental: true, about: "0 unless given." }),
    corpus: optional(8, bool),
    patch: optional(9, bool),
    supplemental: optional(11, bool),
    "software-name": required(1, text),
    "software-version": optional(13, versionText),
    "version-scheme": optional(14, versionScheme),
    media: optional(10, text),
    "software-meta": optional(5, oneOrMore(softwareMetaEntry)),
    entity: required(2, oneOrMore(entityEntry)),
    link: optional(4, oneOrMore(linkEntry)),
    payload: optional(6, titled("payload", "What the software consists of.", orFromFolder(payloadEntry))),
    evidence: optional(3, titled("evidence", "What was found on a device.", orFromFolder(evidenceEntry))),
    ...globalAttributes,
  },
  extensible,
);
export type Coswid = Infer<typeof conciseSwidTag>;

function checkOneCollection(tag: Coswid, context: Context): void {
  if (tag.payload && tag.evidence) {
    // ISO's schema allows both, and some vendors' firmware has both. A template printed from such a tag must still
    // build.
    const severity = context.options.keepFaults ? "warning" : "error";
    context[severity]("invalid-value", 'a tag has "payload" or "evidence", not both; keep one', "evidence");
  }
}

export const coswidWithoutRules = checked(withPackedAttributes(conciseSwidTag), checkOneCollection);

export const coswid = titled(
  "CoSWID",
  "A software product and its files, by RFC 9393.",
  checked(coswidWithoutRules, (tag, context) => checkTagRules(tag, context, "reading")),
);

/** What a CoTS store matches tags against. Only the entity is required. */
export const abbreviatedSwidTag = titled(
  "CoSWID pattern",
  "What a CoSWID must have for a store to apply to it.",
  map(
    {
      ...conciseSwidTag.fields,
      "tag-id": optional(0, tagId),
      "tag-version": optional(12, int),
      "software-name": optional(1, text),
    },
    extensible,
  ),
);
