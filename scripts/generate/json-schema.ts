import type { Member } from "../../src/schema/fields.js";
import type { Json, Parser } from "../../src/schema/schema.js";
import type { Shape, TypeOption } from "../../src/schema/shape.js";
import { documents, isRequired, keysOf, templateNamed } from "./documents.js";

type JsonSchema = { [keyword: string]: Json };

const roots = Object.values(documents).map(({ parser }) => parser.shape);

function reference(name: string): JsonSchema {
  return { $ref: `#/definitions/${name}` };
}

/** What may stand in place of a value of any type. */
const standIns: Record<string, JsonSchema> = {
  "stand-in": {
    anyOf: [
      {
        type: "object",
        properties: { cbor: { description: "CBOR diagnostic notation." } },
        required: ["cbor"],
        additionalProperties: false,
      },
      { type: "string", pattern: "\\$\\{\\w+\\}", description: "Text with a variable of the release." },
    ],
  },
  "stand-in-or-null": { anyOf: [reference("stand-in"), { type: "null" }] },
};

/** A JSON Schema (draft 7, which every editor reads) that needs no other file. */
export function jsonSchemaOf(title: string, root: Parser<unknown>): JsonSchema {
  const definitions = new Map<string, JsonSchema>(Object.entries(standIns));

  function of({ shape }: Parser<unknown>): JsonSchema {
    if (!shape.title) return spell(shape);
    const name = shape.title.toLowerCase().replaceAll(" ", "-");
    if (!definitions.has(name)) {
      // Claimed first, since a directory contains directories.
      definitions.set(name, {});
      definitions.set(name, { description: shape.about ?? "", ...spell(shape) });
    }
    return reference(name);
  }

  function orStandIn(parser: Parser<unknown>, standIn = "stand-in"): JsonSchema {
    const schema = of(parser);
    return {
      anyOf: [
        ...((Object.keys(schema).join() === "anyOf" ? schema.anyOf : [schema]) as Json[]),
        reference(standIn),
      ],
    };
  }

  function spell(shape: Shape): JsonSchema {
    switch (shape.kind) {
      case "scalar":
        return shape.json as JsonSchema;
      case "names":
        return {
          anyOf: [{ enum: [...shape.names, ...(shape.aliases ?? [])] }, ...(shape.otherwise ?? []).map(of)],
        };
      case "list":
        return { anyOf: [{ type: "array", items: orStandIn(shape.item) }, of(shape.item)] };
      case "dictionary":
        return { type: "object", additionalProperties: of(shape.item) };
      case "mapping":
        return mapping(
          keysOf(shape),
          roots.includes(shape) || shape.title === "CoTS store" || shape.title === "claims",
        );
      case "choice":
        return choice(shape.options);
      case "either":
        return { anyOf: shape.parsers.map(of) };
      case "template":
        return of(templateNamed(shape.template));
      case "recursive":
        return of(shape.parser());
    }
  }

  function mapping(members: readonly Member[], isRoot: boolean): JsonSchema {
    const names = ({ name, aliases = [] }: Member): string[] => [name, ...aliases];
    const properties = members.flatMap((member) => {
      const description = member.about ?? member.schema.shape.about;
      const value = orStandIn(member.schema, isRequired(member) ? "stand-in" : "stand-in-or-null");
      return names(member).map((name) => [name, { ...(description && { description }), ...value }]);
    });
    const needed = members.filter(isRequired).map(names);
    const underEitherName = needed.filter((spellings) => spellings.length > 1);
    const required = needed.filter((spellings) => spellings.length === 1).flat();
    return {
      type: "object",
      properties: Object.fromEntries([...(isRoot ? [["$schema", { type: "string" }]] : []), ...properties]),
      ...(required.length > 0 && { required }),
      ...(underEitherName.length > 0 && {
        allOf: underEitherName.map((spellings) => ({
          oneOf: spellings.map((name) => ({ required: [name] })),
        })),
      }),
      additionalProperties: false,
    };
  }

  function choice(options: readonly TypeOption[]): JsonSchema {
    const wrapped = options.map(({ name, schema }) => ({
      type: "object",
      properties: { type: { const: name }, value: orStandIn(schema) },
      required: ["type", "value"],
      additionalProperties: false,
    }));
    const bare = options
      .filter(({ mark }) => mark === "integer" || mark === "text")
      .map(({ schema }) => of(schema));
    return { anyOf: [...wrapped, ...bare] };
  }

  const top = of(root);
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    $comment: "Generated from the declarations by `npm run generate`.",
    title: `corimkit: ${title}`,
    allOf: [top],
    definitions: Object.fromEntries(definitions),
  };
}

/** A line for each property or alternative, so that a change to a declaration gives a small diff. */
export function formatJsonSchema(value: Json, indent = ""): string {
  const line = JSON.stringify(value);
  if (typeof value !== "object" || value === null || line.length < 100 || indent.length >= 8) return line;
  const inner = `${indent}  `;
  const items = Object.entries(value).map(
    ([key, item]) => (Array.isArray(value) ? "" : `${JSON.stringify(key)}: `) + formatJsonSchema(item, inner),
  );
  return `${line[0]}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${line.at(-1)}`;
}
