import { Encoded } from "../../cbor/value.js";
import type { SocketFields } from "../../schema/vocabulary.js";
import type { Comid } from "../comid/comid.js";
import type { Site } from "./site.js";

/** What a profile adds to the draft. */
export interface Profile {
  /** For messages. */
  readonly name: string;
  /** The URIs, or OIDs with dots, by which CoRIMs name it. */
  readonly ids: readonly string[];
  readonly fields?: SocketFields;
  /** Gets a tag with faults too, so it looks only into what `Site.isSound`, and one fault hides no other. */
  checkComid?(comid: Comid, site: Site): void;
}

type Triples = Comid["triples"];
type TripleKind = Exclude<keyof Triples, "extensions">;

/** Each record of a list that may be faulty or missing. Its own parts may be too. */
export function recordsIn<T>(list: readonly T[] | undefined, site: Site): [T, Site][] {
  const items: readonly T[] = Array.isArray(list) ? list : [];
  return items.flatMap((item, index): [T, Site][] =>
    item instanceof Encoded ? [] : [[item, site.at(index)]],
  );
}

/** Each item of a list that matches its type. */
export function soundItems<T>(list: readonly T[] | undefined, site: Site): [T, Site][] {
  return recordsIn(list, site).filter(([item]) => site.isSound(item));
}

export function triplesOf<K extends TripleKind>(
  comid: Comid,
  kind: K,
  tag: Site,
): [NonNullable<Triples[K]>[number], Site][] {
  return recordsIn<NonNullable<Triples[K]>[number]>(comid.triples?.[kind], tag.at("triples", kind));
}
