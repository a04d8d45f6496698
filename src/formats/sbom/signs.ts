import { latin1Text } from "../../core/bytes.js";
import { limits } from "../../core/limits.js";

/** The syntax of an SBOM. One that corimkit recognises but cannot read has a `description` for the refusal. */
export type SbomSigns =
  | { readonly syntax: "json" | "tag-value" }
  | { readonly syntax: "other"; readonly format: SbomFormat; readonly description: string };

export type SbomFormat = "cyclonedx" | "spdx";

/**
 * The forms that cannot be read. Each has a pattern for the start of the file, and one for anywhere in its first part.
 */
const otherForms: readonly [start: RegExp, sign: RegExp, format: SbomFormat, description: string][] = [
  [/^<(?:\w+:)?bom\s/, /cyclonedx\.org\/schema\/bom/, "cyclonedx", "a CycloneDX SBOM in XML"],
  [/^<rdf:RDF\s/, /spdx\.org\/rdf\/terms/, "spdx", "an SPDX SBOM in RDF/XML"],
  [/^<(?:Spdx)?Document[\s>]/, /<(?:spdxVersion|SPDXID)>/, "spdx", "an SPDX SBOM in XML"],
  [/^(?:@prefix|PREFIX)\s/, /<https?:\/\/spdx\.org\/rdf\//, "spdx", "an SPDX SBOM in RDF"],
  [/^\{/, /"@context"\s*:[\s[]{0,200}"https?:\/\/spdx\.org\/rdf\/3\./, "spdx", "an SPDX 3 SBOM"],
  [/^[\w"'$%-]/, /^["']?bomFormat["']?:/m, "cyclonedx", "a CycloneDX SBOM in YAML"],
  [/^[\w"'$%-]/, /^["']?(?:spdxVersion|creationInfo)["']?:/m, "spdx", "an SPDX SBOM in YAML"],
];

const jsonKey = /"(?:bomFormat|spdxVersion|SPDXID)"\s*:/;

/** Guesses from the start and the end of a file whether it is an SBOM. For JSON, only `openSbom` can tell for sure. */
export function sbomSigns(bytes: Uint8Array): SbomSigns | undefined {
  const head = asciiOf(bytes.subarray(0, limits.small));
  const start = withoutPreamble(head);
  if (/^SPDXVersion[ \t]*:/.test(start) || (/^\w+:/.test(start) && /^SPDXVersion:/m.test(start))) {
    return { syntax: "tag-value" };
  }
  const other = otherForms.find(([first, sign]) => first.test(start) && sign.test(head));
  if (other) return { syntax: "other", format: other[2], description: other[3] };
  if (!start.startsWith("{")) return undefined;
  // If the keys are sorted, "spdxVersion" comes at the end of the file.
  const shows = jsonKey.test(head) || jsonKey.test(asciiOf(bytes.subarray(-limits.small)));
  return shows ? { syntax: "json" } : undefined;
}

/** Describes a file if it is an SBOM, for the message that another kind of file is needed. */
export function describeSbom(bytes: Uint8Array): string | undefined {
  const signs = sbomSigns(bytes);
  return (
    signs && (signs.syntax === "other" ? signs.description : "an SBOM, which `convert` makes CoSWIDs of")
  );
}

/**
 * Drops the byte-order mark and all zero bytes, so that ASCII can be searched for in UTF-8, UTF-16 and any code page.
 */
function asciiOf(bytes: Uint8Array): string {
  return latin1Text(bytes)
    .replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)+/, "")
    .replaceAll("\0", "");
}

function withoutPreamble(text: string): string {
  const skipped = /\s+|(?:#|\/\/).*|\/\*[\s\S]*?\*\/|<\?[^>]*>|<!--[\s\S]*?-->/y;
  let end = 0;
  while (skipped.test(text)) end = skipped.lastIndex;
  return text.slice(end);
}
