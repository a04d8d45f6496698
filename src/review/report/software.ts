import type { Coswid } from "../../formats/coswid/coswid.js";
import type { Manifest } from "../../manifest/manifest.js";
import { itemsOf } from "../../manifest/statements/flatten.js";
import { counted, html, type MarkupPart } from "./markup.js";
import { name } from "./page.js";

const MOST_NAMED = 3;

/** The names and versions of the software tags. NVIDIA's RIMs all have version 1.0, and the driver's as the colloquial one. */
export function softwareOf({ tags }: Manifest): MarkupPart {
  const software = tags.filter(({ kind }) => kind === "coswid");
  const lines = software.slice(0, MOST_NAMED).flatMap(({ model }) => {
    const { "software-name": title, "software-version": version, "software-meta": meta } = model as Coswid;
    if (typeof title !== "string") return [];
    const colloquial = itemsOf(meta)
      .map((entry) => (entry as Record<string, unknown>)["colloquial-version"])
      .find((text) => typeof text === "string" && text !== version);
    const own = typeof version === "string" ? version : undefined;
    const shown = (colloquial as string | undefined) ?? own;
    const formal =
      colloquial !== undefined &&
      own !== undefined &&
      html` <span class="minor">formally version ${name(own)}</span>`;
    return html`<div><strong>${name(title)} ${name(shown)}</strong>${formal}</div>`;
  });
  const more = software.length - lines.length;
  return lines.length > 0 && [lines, more > 0 && html`<div>and ${counted(more)} more under Tags</div>`];
}
