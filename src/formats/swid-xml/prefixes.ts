import { escapeAttribute } from "../xml/print.js";
import { XML_NAMESPACE } from "../xml/tree.js";
import { hashAlgorithmOf } from "./hashes.js";
import type { AttributeName } from "./labels.js";
import { COSWID_NAMESPACE, NISTIR_8060_NAMESPACE, XSI_NAMESPACE } from "./namespaces.js";

const customary = new Map([
  [NISTIR_8060_NAMESPACE, "n8060"],
  [XSI_NAMESPACE, "xsi"],
  [COSWID_NAMESPACE, "coswid"],
]);

/** Gives each namespace of a document one prefix. */
export class Prefixes {
  private readonly given = new Map<string, string>();
  private readonly taken = new Set<string>();

  qualify({ namespace, local }: AttributeName): string {
    if (namespace === "") return local;
    return `${namespace === XML_NAMESPACE ? "xml" : (this.given.get(namespace) ?? this.add(namespace))}:${local}`;
  }

  /** The `xmlns` attributes for all prefixes that were given out, to be written on the root element. */
  declarations(): string {
    return Array.from(
      this.given,
      ([namespace, prefix]) => ` xmlns:${prefix}="${escapeAttribute(namespace)}"`,
    ).join("");
  }

  private add(namespace: string): string {
    const wanted =
      customary.get(namespace) ??
      hashAlgorithmOf({ namespace, local: "hash" })?.toUpperCase().replace("SHA-", "SHA") ??
      (namespace.startsWith("https://trustedcomputinggroup.org/") ? "rim" : undefined);
    const prefix = wanted && !this.taken.has(wanted) ? wanted : `ns${this.given.size + 1}`;
    this.given.set(namespace, prefix);
    this.taken.add(prefix);
    return prefix;
  }
}
