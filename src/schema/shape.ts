import type { Member } from "./fields.js";
import type { Json, Parser } from "./schema.js";
import type { Socket } from "./vocabulary.js";

/** What a parser takes from a template, as data. JSON Schemas and the reference are generated from it. */
export type Shape = Heading &
  (
    | { readonly kind: "scalar"; readonly json: Json }
    | {
        readonly kind: "names";
        readonly names: readonly string[];
        readonly aliases?: readonly string[];
        /** What is taken besides the names. */
        readonly otherwise?: readonly Parser<unknown>[];
      }
    | { readonly kind: "list"; readonly item: Parser<unknown> }
    | { readonly kind: "mapping"; readonly members: readonly Member[]; readonly socket?: Socket }
    | { readonly kind: "dictionary"; readonly item: Parser<unknown> }
    | { readonly kind: "choice"; readonly options: readonly TypeOption[] }
    | { readonly kind: "either"; readonly parsers: readonly Parser<unknown>[] }
    | { readonly kind: "template"; readonly template: string }
    | { readonly kind: "recursive"; readonly parser: () => Parser<unknown> }
  );

/** A shape with a title is defined once, and referred to by it. */
interface Heading {
  readonly title?: string;
  readonly about?: string;
}

export interface TypeOption {
  readonly name: string;
  readonly mark: number | string;
  readonly schema: Parser<unknown>;
}

export function titled<P extends Parser<unknown>>(title: string, about: string, parser: P): P {
  return { ...parser, shape: { ...parser.shape, title, about } };
}

export function scalar(title: string, about: string, json: Json = { type: "string" }): Shape {
  return { kind: "scalar", title, about, json };
}

export function either(...parsers: Parser<unknown>[]): Shape {
  return { kind: "either", parsers };
}

/** For what another parser looks into later. */
export const anything: Parser<unknown> = {
  shape: scalar("anything", "Any value.", {}),
  parse: (node) => node,
};

export function membersOf(shape: Shape): readonly Member[] {
  return shape.kind === "mapping" ? shape.members : [];
}
