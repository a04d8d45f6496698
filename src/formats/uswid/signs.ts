import { isMapping } from "../../schema/syntax/node.js";

// Recognises python-uswid's formats, so that their readers are loaded only when needed.

/** The first bytes of a uSWID container, in hex. */
export const USWID_MAGIC = "53424f4dd6ba2eaca3e67a52aaee3baf";

export const USWID_INI = "a CoSWID template in uswid's INI";

export function isUswidIni(text: string): boolean {
  const first = /^[ \t]*[^#;\s].*/m.exec(text.slice(0, 65_536))?.[0];
  return /^\s*\[uSWID(?:-[^\]]*)?\]/.test(first ?? "");
}

/** Each of these signs is an error in one of corimkit's own templates, so no valid template is taken for uswid's. */
export function isUswidJson(root: unknown): boolean {
  if (isMapping(root) && Array.isArray(root.corim_tags)) return true;
  return (Array.isArray(root) ? root : [root]).some(
    (tag) =>
      isMapping(tag) &&
      ("software_name" in tag ||
        (("software-name" in tag || "tag-id" in tag) &&
          ("links" in tag || Array.isArray(tag.payload) || Array.isArray(tag.evidence)))),
  );
}
