import { isMapping } from "../../schema/syntax/node.js";

// How the text formats of python-uswid are told from our own templates. The code that reads them is loaded only then.

export const USWID_INI = "a CoSWID template in uswid's INI";

export function isUswidIni(text: string): boolean {
  const first = /^[ \t]*[^#;\s].*/m.exec(text.slice(0, 65_536))?.[0];
  return /^\s*\[uSWID(?:-[^\]]*)?\]/.test(first ?? "");
}

/** Each sign would be an error in a template of our own, so no template changes its meaning. */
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
