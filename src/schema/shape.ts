import type { Json, Member, Parser, Shape } from "./context.js";

export type { Shape, TypeOption } from "./context.js";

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
