// The TypeScript types of templates, from the shapes of the declarations.
import type { Member } from "../../src/schema/fields.js";
import type { Json, Parser } from "../../src/schema/schema.js";
import type { Shape } from "../../src/schema/shape.js";
import { documents, isRequired, keysOf, templateNamed } from "./documents.js";

/** `Template` is all that a template may say. `Displayed` is the one spelling that corimkit prints. */
type Namespace = "Template" | "Displayed";
type JsonSchema = { [keyword: string]: Json };

/** The scalars that a plain object may give in a form that JSON lacks, by their titles. */
const beyondJson: [RegExp, string][] = [
  [/^(?:bytes|id|UUID|UEID|(?:IP|MAC) address)$/, "Uint8Array"],
  [/^digest pair$/, "ReadonlyArray<number | string | Uint8Array>"],
  [/^time$/, "Date"],
];
const printed = ["corim", "comid", "coswid", "cotl", "cots", "meta"];

function typeName(title: string): string {
  return title.toLowerCase().replace(/(?:^|[^a-z\d]+)([a-z\d])/g, (_, first: string) => first.toUpperCase());
}

function union(types: string[]): string {
  return [...new Set(types)].join(" | ");
}

function comment(about: string | undefined): string {
  return about ? `/** ${about.replaceAll("*/", "* /")} */\n` : "";
}

function indented(lines: string[]): string {
  return lines.join("\n").replace(/^(?=.)/gm, "  ");
}

/** A mapping of settings alone, such as `{file: …}`, has no CBOR form and so is never printed. */
function isPrinted(parser: Parser<unknown>): boolean {
  return "print" in parser || parser.shape.kind !== "mapping";
}

/** Settings beside the fields of a map, such as `target`, are never printed either. */
function printedOf(members: readonly Member[]): readonly Member[] {
  const fields = members.filter((member) => "key" in member);
  return fields.length > 0 ? fields : members;
}

function namespaceOf(namespace: Namespace): string {
  const wide = namespace === "Template";
  const definitions = new Map<string, string>();
  const roots = new Map(
    Object.entries(documents).map(([name, { parser }]) => [parser.shape, typeName(name)]),
  );

  function of({ shape }: Parser<unknown>): string {
    const name = roots.get(shape) ?? (shape.title && shape.kind !== "scalar" ? typeName(shape.title) : "");
    if (!name) return spell(shape);
    if (!definitions.has(name)) {
      // Claimed first, since a directory contains directories.
      definitions.set(name, "");
      definitions.set(name, `${comment(shape.about)}export type ${name} = ${spell(shape)};`);
    }
    return name;
  }

  function value(parser: Parser<unknown>): string {
    return wide ? `${of(parser)} | StandIn` : of(parser);
  }

  function listOf(item: string): string {
    return `${wide ? "ReadonlyArray" : "Array"}<${item}>`;
  }

  function spell(shape: Shape): string {
    switch (shape.kind) {
      case "scalar": {
        const more = beyondJson.filter(([titles]) => wide && titles.test(shape.title ?? ""));
        const json = shape.json as JsonSchema;
        // Of a scalar's spellings, the first is the one that is printed.
        const [first = json] = wide ? [] : ((json.anyOf ?? []) as JsonSchema[]);
        return union([scalar(first), ...more.map(([, type]) => type)]);
      }
      case "names":
        return union([...shape.names.map(word), ...(shape.otherwise ?? []).map(of), anyText]);
      case "list":
        return union([listOf(value(shape.item)), ...(wide || shape.orOne ? [of(shape.item)] : [])]);
      case "dictionary":
        return `{ [name: string]: ${of(shape.item)} }`;
      case "mapping":
        return mapping(wide ? keysOf(shape) : printedOf(keysOf(shape)));
      case "choice":
        return union(
          shape.options.flatMap(({ name, mark, schema }) => [
            `{ type: ${wide ? union([word(name), anyText]) : word(name)}; value: ${value(schema)} }`,
            ...(mark === "integer" || mark === "text" ? [of(schema)] : []),
          ]),
        );
      case "either":
        return union(shape.parsers.filter((parser) => wide || isPrinted(parser)).map(of));
      case "template":
        return of(templateNamed(shape.template));
      case "recursive":
        return of(shape.parser());
    }
  }

  function scalar({ type, anyOf, items }: JsonSchema): string {
    const each = (schemas: Json[]): string[] => (schemas as JsonSchema[]).map(scalar);
    if (anyOf) return union(each(anyOf as Json[]));
    if (type === "integer" || type === "number") return "number | bigint";
    if (type === "string" || type === "boolean") return type;
    if (type === "object") return "{ [name: string]: Json }";
    if (type !== "array") return "Json";
    if (!Array.isArray(items)) return listOf(scalar((items ?? {}) as JsonSchema));
    // The compiler takes a pair in a variable for a list.
    return wide ? listOf(union(each(items))) : `[${each(items).join(", ")}]`;
  }

  function mapping(members: readonly Member[]): string {
    const properties = members.flatMap((member) => {
      const names = [member.name, ...((wide && member.aliases) || [])];
      const needed = wide ? isRequired(member) && names.length === 1 : member.always && !member.omitEmpty;
      const type = value(member.schema) + (wide && !needed ? " | null | undefined" : "");
      return names.map((name) => `${comment(member.about)}${word(name)}${needed ? "" : "?"}: ${type};`);
    });
    return `{\n${indented([...new Set(properties)])}\n}`;
  }

  for (const [name, { parser }] of Object.entries(documents)) if (wide || printed.includes(name)) of(parser);
  const declarations = [...definitions].sort().map(([, declaration]) => declaration);
  return `export declare namespace ${namespace} {\n${indented(wide ? [standIn, ...declarations] : declarations)}\n}`;
}

const word = (name: string): string => JSON.stringify(name);

/** The compiler widens a name in a variable to `string`, so any text must fit. Editors still offer the names. */
const anyText = "(string & {})";

const standIn = `/** May stand for any value: CBOR in diagnostic notation, or text with a variable of the release. */
export type StandIn = { cbor: string | number | bigint | boolean | null } | \`\${string}\\\${\${string}}\${string}\`;`;

export function templateTypes(): string {
  return `// Generated from the declarations by \`npm run generate\`.
import type { Json } from "../schema/schema.js";

/** Templates, meta and release files as plain objects, with every spelling that is read. */
${namespaceOf("Template")}

/** Templates as the display functions return them. A value that breaks the grammar is \`{cbor: …}\` instead. */
${namespaceOf("Displayed")}
`;
}
