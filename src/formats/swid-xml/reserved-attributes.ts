import { quote } from "../../core/printable.js";
import { isLocalName } from "../xml/print.js";
import { XML_NAMESPACE } from "../xml/tree.js";
import type { ElementRule } from "./elements.js";
import { type AttributeName, nameIn } from "./labels.js";
import { SWID_NAMESPACE, XSI_NAMESPACE } from "./namespaces.js";

/** The values that xsi:type may have, for the elements where that is not just the element's own name. */
const types: Readonly<Record<string, readonly string[]>> = {
  Meta: ["SoftwareMeta"],
  Payload: ["ResourceCollection", "Evidence"],
};

/** Describes an `xml:` or `xsi:` attribute that the schema refuses. It accepts any other attribute with a namespace. */
export function reservedFault(
  { namespace, local }: AttributeName,
  value: string,
  { name }: ElementRule,
): string | undefined {
  if (namespace === XML_NAMESPACE) {
    const refused =
      local === "space"
        ? !["default", "preserve"].includes(value.trim())
        : local === "id" && !isLocalName(value.trim());
    return refused ? `${quote(value)} as xml:${local}` : undefined;
  }
  if (namespace !== XSI_NAMESPACE) return undefined;
  if (local === "nil") return `xsi:nil on ${name}`;
  if (local !== "type") return undefined;
  const type = nameIn(value);
  const known = type?.namespace === SWID_NAMESPACE && (types[name] ?? [name]).includes(type.local);
  return known ? undefined : `${quote(type?.local ?? value)} as the xsi:type of ${name}`;
}
