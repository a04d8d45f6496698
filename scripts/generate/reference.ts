import type { Field, Member } from "../../src/schema/fields.js";
import type { Parser } from "../../src/schema/schema.js";
import type { Shape, TypeOption } from "../../src/schema/shape.js";
import { documents, isRequired, keysOf, templateNamed } from "./documents.js";
import { table } from "./markdown.js";

const introduction = `# Template reference

<!-- Generated from the declarations by \`npm run generate\`. -->

Every key of every template and of the release file. [Templates](templates.md) explains how they are written. A key in
bold is required, and "CBOR" is its map key or its index in an array. A list of one may be written as that one item. A
choice is written \`{type: …, value: …}\`, and \`extensions\` may stand in any table whose keys go into a CBOR map.
`;

function prose(text = ""): string {
  return text.replace(/\{[^}]*\}|\[[^\]]*\]|"[^"]*<[^"]*"/g, "`$&`");
}

function link(title: string, target = title): string {
  return `[${title}](#${target
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-")})`;
}

export function referencePage(): string {
  const sections = new Map<string, string>();
  const values = new Map<string, string>();

  /** A shape in words. What has keys of its own gets a section, called `fallback` if it has no title. */
  function words({ shape }: Parser<unknown>, fallback: string, about?: string): string {
    const { title, kind } = shape;
    if (kind === "mapping" || kind === "choice")
      return section(title ?? fallback, shape, shape.about ?? about);
    if (kind === "either" && shape.parsers.some((parser) => !parser.shape.title)) {
      return shape.parsers.map((parser) => words(parser, title ?? fallback, shape.about)).join(" or ");
    }
    if (!title) return spell(shape, fallback);
    if (!values.has(title)) {
      values.set(title, "");
      values.set(
        title,
        [prose(shape.about), kind !== "scalar" && `It is ${spell(shape, title)}.`].filter(Boolean).join(" "),
      );
    }
    return link(title, "values");
  }

  function spell(shape: Shape, fallback: string): string {
    switch (shape.kind) {
      case "names":
        return shape.names.map((name) => `\`${name}\``).join(", ");
      case "list":
        return `list of ${words(shape.item, fallback)}`;
      case "dictionary":
        return `names, each with ${words(shape.item, fallback)}`;
      case "either":
        return shape.parsers.map((parser) => words(parser, fallback)).join(" or ");
      case "template":
        return words(templateNamed(shape.template), fallback);
      case "recursive":
        return words(shape.parser(), fallback);
      default:
        return "";
    }
  }

  const titles = new Map<Shape, string>();

  function section(
    wanted: string,
    shape: Extract<Shape, { kind: "mapping" | "choice" }>,
    about?: string,
  ): string {
    const title = titles.get(shape) ?? wanted;
    titles.set(shape, title);
    if (!sections.has(title)) {
      sections.set(title, "");
      const body =
        shape.kind === "mapping" ? keyTable(keysOf(shape), title) : typeTable(shape.options, title);
      sections.set(
        title,
        `## ${title[0]?.toUpperCase()}${title.slice(1)}\n\n${about ? `${prose(about)}\n\n` : ""}${body}`,
      );
    }
    return link(title);
  }

  function keyTable(members: readonly Member[], title: string): string {
    const rows = members
      .filter(({ name }) => name !== "extensions")
      .map((member) => {
        const { name, key, aliases = [], about, schema } = member as Member & Partial<Field>;
        const cbor = Number.isInteger(key) ? String(key) : "";
        const notes = [prose(about), aliases.length > 0 && `Also \`${aliases.join("`, `")}\`.`].filter(
          Boolean,
        );
        return [
          isRequired(member) ? `**\`${name}\`**` : `\`${name}\``,
          cbor,
          words(schema, `${name} in ${title}`),
          notes.join(" "),
        ];
      });
    return table(["Key", "CBOR", "Value", "Notes"], rows);
  }

  function typeTable(options: readonly TypeOption[], title: string): string {
    const rows = options.map(({ name, mark, schema }) => [
      `\`${name}\``,
      typeof mark === "number" ? String(mark) : "",
      words(schema, `${name} in ${title}`),
    ]);
    return table(["Type", "CBOR tag", "Value"], rows);
  }

  const files = Object.entries(documents).map(([name, { title, parser }]) => [
    title,
    words(parser, title),
    `[${name}.schema.json](../../schemas/${name}.schema.json)`,
  ]);
  const valueRows = [...values].sort(([a], [b]) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1));
  return [
    introduction,
    table(["File", "It holds", "JSON Schema"], files),
    ...sections.values(),
    `## Values\n\n${table(["Value", "How it is written"], valueRows)}`,
  ].join("\n");
}
