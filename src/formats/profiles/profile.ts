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
  /** Gets a tag with faults too, so it reaches triples through `soundTriples`. */
  checkComid?(comid: Comid, site: Site): void;
}

type Triples = Comid["triples"];
type TripleKind = Exclude<keyof Triples, "extensions">;

/** The triples of one kind that match their type, so that a fault in one hides nothing in the others. */
export function soundTriples<K extends TripleKind>(
  comid: Comid,
  kind: K,
  site: Site,
): [NonNullable<Triples[K]>[number], Site][] {
  const triples: unknown = comid.triples?.[kind];
  return (Array.isArray(triples) ? triples : []).flatMap((triple, index) =>
    triple instanceof Encoded || site.context.faulty.has(triple)
      ? []
      : [[triple, site.at("triples", kind, index)]],
  );
}
