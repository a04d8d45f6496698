import { Encoded } from "../../../cbor/value.js";
import type { Place } from "../../../core/findings.js";
import type { Context } from "../../../schema/context.js";
import type { Step } from "../../../schema/schema.js";
import type { Comid } from "../../comid/comid.js";
import type { Measurement } from "../../comid/measurement.js";
import type { KeyTriple, ValueTriple } from "../../comid/triples.js";
import { ofType } from "../../common/of-type.js";

/** A part of a tag, with its place. That is a function, since finding it means reading the tag again. */
export interface Located<T> {
  readonly value: T;
  place(...steps: Step[]): Place;
}

/** The triples of one or more CoMIDs, in the order in which a server stores them. None has a fault. */
export interface Statements {
  readonly references: Located<ValueTriple>[];
  readonly endorsements: Located<ValueTriple>[];
  readonly identityKeys: Located<KeyTriple>[];
  readonly attestationKeys: Located<KeyTriple>[];
}

/** What is wrong, and how to put it right. The message continues a sentence whose subject is the server. */
export type Objection = readonly [message: string, place: Place];

/** A rule of a server. It returns only its first objection, since a large tag might repeat it for every triple. */
export type Rule = (statements: Statements) => Objection | undefined;

/** A tag's model, with what is needed to skip its faulty parts and to place findings. */
interface ModelledTag {
  readonly kind: string;
  readonly model: unknown;
  readonly context: Pick<Context, "faulty"> & { placeOf(steps: Step[]): Place };
}

export function statementsOf(tags: readonly ModelledTag[]): Statements {
  const comids = tags.filter(({ kind }) => kind === "comid");
  return {
    references: comids.flatMap((tag) => triplesIn(tag, "reference-values")),
    endorsements: comids.flatMap((tag) => triplesIn(tag, "endorsed-values")),
    identityKeys: comids.flatMap((tag) => triplesIn(tag, "dev-identity-keys")),
    attestationKeys: comids.flatMap((tag) => triplesIn(tag, "attester-verification-keys")),
  };
}

export function joined(all: readonly Statements[]): Statements {
  return {
    references: all.flatMap(({ references }) => references),
    endorsements: all.flatMap(({ endorsements }) => endorsements),
    identityKeys: all.flatMap(({ identityKeys }) => identityKeys),
    attestationKeys: all.flatMap(({ attestationKeys }) => attestationKeys),
  };
}

function triplesIn<T>({ model, context }: ModelledTag, kind: keyof Comid["triples"]): Located<T>[] {
  const list: unknown = (model as Comid).triples?.[kind];
  return (Array.isArray(list) ? list : []).flatMap((value: T, index) =>
    value instanceof Encoded || context.faulty.has(value)
      ? []
      : [{ value, place: (...steps: Step[]) => context.placeOf(["triples", kind, index, ...steps]) }],
  );
}

export interface LocatedMeasurement extends Located<Measurement> {
  readonly triple: ValueTriple;
}

/** All the measurements of these triples, or only those with one of the keys. */
export function measurementsIn(
  triples: readonly Located<ValueTriple>[],
  ...keys: readonly string[]
): LocatedMeasurement[] {
  return triples.flatMap(({ value: triple, place }) =>
    triple.measurements.flatMap((value, index) =>
      keys.length > 0 && !keys.includes(keyNameOf(value))
        ? []
        : [{ value, triple, place: (...steps: Step[]) => place("measurements", index, ...steps) }],
    ),
  );
}

/** The profiles of 2021 tell measurements apart by the type of the key, and those of 2025 by its text. */
export function keyNameOf({ key }: Measurement): string {
  return ofType(key, "string") ?? typeOf(key) ?? "";
}

/** The type of a choice. One under a tag that we do not know is "unknown". */
export function typeOf(choice: object | undefined): string | undefined {
  return choice && ("type" in choice ? String(choice.type) : "unknown");
}
