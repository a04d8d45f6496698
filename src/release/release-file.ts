import { failure } from "../core/findings.js";
import { besideFile, type Content } from "../core/input.js";
import { quote } from "../core/printable.js";
import type { Report } from "../core/report.js";
import { filePath } from "../formats/common/artifacts.js";
import { targets } from "../formats/generations/targets.js";
import { openTemplate } from "../formats/template.js";
import { Context } from "../schema/context.js";
import { optionalSetting } from "../schema/fields.js";
import { parseItem } from "../schema/item.js";
import { listParser } from "../schema/list.js";
import { settings } from "../schema/mapping.js";
import { text } from "../schema/scalars.js";
import type { Infer, Parser, Step } from "../schema/schema.js";
import { integerOf, isMapping, textOf } from "../schema/syntax/node.js";
import type { Source } from "../schema/syntax/source.js";
import { signatureAlgorithms } from "../signing/algorithms.js";
import { Variables } from "./variables.js";

const RELEASE_VERSION = 1;

/** A file that the release file names, or a template that it holds. */
export type Entry = { readonly path: readonly Step[] } & (
  | { readonly file: string }
  | { readonly node: unknown }
);

const path: Parser<string> = {
  parse(node, context) {
    const value = filePath.parse(node, context);
    return typeof value === "string" ? besideFile(context.options.file, value) : value;
  },
};

const entry: Parser<Entry> = {
  parse: (node, context) => ({
    path: [...context.path],
    ...(isMapping(node) ? { node } : { file: path.parse(node, context) }),
  }),
};

function oneOf<T extends string>(names: readonly T[]): Parser<T> {
  return {
    parse(node, context) {
      const name = text.parse(node, context);
      if (typeof name !== "string") return name;
      return (
        names.find((known) => known.toLowerCase() === name.toLowerCase()) ??
        context.reject("invalid-value", `unknown name ${quote(name)}; use one of ${names.join(", ")}`)
      );
    },
  };
}

const variableValue: Parser<string> = {
  parse(node, context) {
    // JSON has already turned 1.10 into 1.1, so of its numbers only whole ones are safe.
    const value =
      typeof node !== "object" && integerOf(node) !== undefined ? String(node) : text.parse(node, context);
    if (!String(value).includes("${")) return value;
    return context.reject("variable", "a variable cannot refer to another; write its value out");
  },
};

const variables: Parser<[string, string][]> = {
  parse: (node, context) =>
    isMapping(node)
      ? Object.entries(node).map(([name, value]) => [name, parseItem(variableValue, name, value, context)])
      : context.wrongType(node, "a mapping of names to values"),
};

/** Known keys that `readRelease` takes out first. */
const readEarlier = optionalSetting({ parse: () => undefined });

const releaseFile = settings({
  version: readEarlier,
  variables: readEarlier,
  target: optionalSetting(oneOf(targets)),
  corim: optionalSetting(entry),
  comids: optionalSetting(listParser(entry)),
  coswids: optionalSetting(listParser(entry)),
  cots: optionalSetting(listParser(entry)),
  cotls: optionalSetting(listParser(entry)),
  sign: optionalSetting(
    settings({
      key: optionalSetting(path),
      meta: optionalSetting(entry),
      cert: optionalSetting(path),
      intermediates: optionalSetting(listParser(path)),
      alg: optionalSetting(oneOf(signatureAlgorithms)),
    }),
  ),
});

export interface Release {
  readonly source: Source;
  readonly parts: Infer<typeof releaseFile>;
  readonly variables: Variables;
}

export async function readRelease(
  content: Content,
  set: Readonly<Record<string, string>>,
  report: Report,
): Promise<Release> {
  const written = await openTemplate(content, "a release file");
  const context = new Context({ report, file: written.file, locate: written.locate });
  const { version, variables: defaults, ...rest } = written.root as Record<string, unknown>;
  if (version != null && String(integerOf(version) ?? textOf(version)) !== String(RELEASE_VERSION)) {
    const message = `this corimkit reads version ${RELEASE_VERSION} of the release file's format; upgrade it, or put a product's version under "variables"`;
    throw failure("format-version", message, context.place(["version"]));
  }
  const values = defaults == null ? [] : parseItem(variables, "variables", defaults, context);
  report.stopOnErrors();
  const all = new Variables(new Map([...values, ...Object.entries(set)]), report);
  const source = all.substitute({ ...written, root: rest });
  const parts = releaseFile.parse(source.root, context);
  report.stopOnErrors();
  return { source, parts, variables: all };
}
