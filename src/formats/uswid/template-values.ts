import type { Position } from "../../core/findings.js";
import type { Tree } from "../../schema/syntax/tree.js";
import { formatUuid, nameBasedUuid, parseUuid } from "../common/uuid.js";
import { hashLabel } from "../swid-xml/hashes.js";

// What the readers of python-uswid's INI and JSON share. Both turn their input into a CoSWID template.

export type TemplateMapping = Record<string, unknown>;

/** Remembers where in the file each mapping and key of the template came from, so that findings can point there. */
export class Origins {
  private readonly places = new WeakMap<object, (key?: string) => Position>();

  note<T extends object>(mapping: T, place: (key?: string) => Position): T {
    this.places.set(mapping, place);
    return mapping;
  }

  treeOf(root: unknown): Tree {
    const locate: Tree["locate"] = (path) => {
      let position: Position = { line: 1, column: 1 };
      let node = root;
      for (let depth = 0; typeof node === "object" && node !== null; depth++) {
        const step = path[depth];
        position = this.places.get(node)?.(step === undefined ? undefined : String(step)) ?? position;
        node = step === undefined ? undefined : (node as TemplateMapping)[step];
      }
      return position;
    };
    return { root, locate };
  }
}

const DNS_NAMESPACE = "6ba7b810-9dad-11d1-80b4-00c04fd430c8";

/** In a tag's id and in a link, python-uswid replaces `swid:NAME` by the version 5 UUID of the name. */
function uuidOfName(name: string): string {
  const given = parseUuid(name);
  return given ? (formatUuid(given) as string) : nameBasedUuid(DNS_NAMESPACE, name);
}

function nameAfterScheme(value: unknown): string | undefined {
  return typeof value === "string" && value.startsWith("swid:") ? value.slice("swid:".length) : undefined;
}

const relationNames = new Map<unknown, string>([
  ["installation-media", "installationmedia"],
  ["package-installer", "packageinstaller"],
]);

function integer(value: unknown): unknown {
  return typeof value === "string" && /^\d{1,20}$/.test(value) ? BigInt(value) : value;
}

const spellings = new Map<string, (value: unknown) => unknown>([
  ["tag-version", integer],
  ["size", integer],
  ["rel", (value) => relationNames.get(value) ?? value],
  [
    "tag-id",
    (value) => {
      const name = nameAfterScheme(value);
      return name === undefined ? value : uuidOfName(name);
    },
  ],
  [
    "href",
    (value) => {
      const name = nameAfterScheme(value);
      return name === undefined ? value : `swid:${uuidOfName(name)}`;
    },
  ],
  // Python writes a time without its zone. UTC gives the same tag on every machine.
  [
    "date",
    (value) => (typeof value === "string" ? value.replace(/^(\S{10})[T ]([\d:.]+)$/, "$1T$2Z") : value),
  ],
]);

/** Converts the value of a field from python-uswid's spelling to that of corimkit's templates. */
export function templateValue(field: string, value: unknown): unknown {
  const spell = spellings.get(field);
  return spell ? spell(value) : value;
}

/** A file's SHA-1, as an extension. A hash-entry cannot hold it, since IANA's registry has no number for SHA-1. */
export function sha1Fields(hex: string): TemplateMapping {
  return { extensions: { [JSON.stringify(hashLabel("sha-1"))]: JSON.stringify(hex.toLowerCase()) } };
}
