import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { isTokenUri } from "../core/private-key.js";
import type { Report } from "../core/report.js";
import { entryOf, filePath } from "../formats/common/artifacts.js";
import { targetSetting } from "../formats/generations/target-setting.js";
import { openTemplate, type TemplateKind } from "../formats/template.js";
import { exists } from "../node/folder.js";
import { namesVariable } from "../node/key-argument.js";
import { besideFile } from "../node/paths.js";
import { Context } from "../schema/context.js";
import { oneOf } from "../schema/enumeration.js";
import { optionalSetting, setting } from "../schema/fields.js";
import { parseItem } from "../schema/item.js";
import { listParser } from "../schema/list.js";
import { settings } from "../schema/mapping.js";
import { bool, text, uint } from "../schema/scalars.js";
import type { Infer, Parser } from "../schema/schema.js";
import { either, scalar, titled } from "../schema/shape.js";
import { integerOf, isMapping, textOf } from "../schema/syntax/node.js";
import type { ParsedFile } from "../schema/syntax/source.js";
import { signatureAlgorithms } from "../signing/keys/algorithms.js";
import { type ForEach, forEach, isRepeated } from "./for-each/entry.js";
import { Variables } from "./variables.js";

export const RELEASE_FILE = "corimkit.yaml";
export const RELEASE_VERSION = 1;

/** An inline template or the path of a file (`root`), and its place in the release file (`path`). */
export type ReleaseEntry = Pick<ParsedFile, "root" | "path">;

/** An item of a list such as `comids`. If it has `forEach`, the entry is the template to repeat. */
export type ListEntry = ReleaseEntry & { readonly forEach?: ForEach };

const path: Parser<string> = {
  ...filePath,
  parse(node, context) {
    const value = filePath.parse(node, context);
    return typeof value === "string" ? besideFile(context.options.file, value) : value;
  },
};

const keyPath: Parser<string> = {
  ...path,
  parse: (node, context) => {
    const written = textOf(node);
    if (written === undefined) return path.parse(node, context);
    const isVariable = namesVariable(written) && !exists(besideFile(context.options.file, written));
    return isVariable || isTokenUri(written) ? written : path.parse(node, context);
  },
};

function entry(kind: TemplateKind): Parser<ReleaseEntry> {
  return {
    ...entryOf(kind),
    parse(node, context) {
      if (!isMapping(node)) filePath.parse(node, context);
      return { root: node, path: [...context.path] };
    },
  };
}

const variableValue: Parser<string> = {
  shape: scalar("variable value", "Text or a number.", {
    anyOf: [{ type: "string" }, { type: "number" }, { type: "boolean" }],
  }),
  parse(node, context) {
    // JSON has already turned 1.10 into 1.1, so only its whole numbers are accepted.
    const value =
      typeof node !== "object" && integerOf(node) !== undefined ? String(node) : text.parse(node, context);
    if (!String(value).includes("${")) return value;
    return context.reject("variable", "a variable cannot refer to another; write its value out");
  },
};

const variables: Parser<[string, string][]> = {
  shape: { kind: "dictionary", item: variableValue },
  parse: (node, context) =>
    isMapping(node)
      ? Object.entries(node).map(([name, value]) => [name, parseItem(variableValue, name, value, context)])
      : context.wrongType(node, "a mapping of names to values"),
};

const repeated = titled(
  "repeated template",
  "A CoMID with the template's triples for each row.",
  settings({
    template: setting(entry("comid")),
    "for-each": setting(forEach(variableValue), "A CSV file, or variables with a range or a list each."),
  }),
);

function listOf(kind: TemplateKind): Parser<ListEntry[]> {
  const plain = entry(kind);
  return listParser<ListEntry>({
    shape: kind === "comid" ? either(plain, repeated) : plain.shape,
    parse(node, context) {
      if (!isRepeated(node)) return plain.parse(node, context);
      if (kind !== "comid")
        return context.reject("unknown-key", '"for-each" repeats triples, so only "comids" takes it');
      const given = repeated.parse(node, context);
      return { ...given.template, forEach: given["for-each"] };
    },
  });
}

export const releaseFile = titled(
  "release file",
  "All that goes into one CoRIM.",
  settings({
    // `readRelease` takes these two out first.
    version: optionalSetting(uint, `The version of this format: ${RELEASE_VERSION}.`),
    variables: optionalSetting(variables, "Default values for the variables that templates use."),
    target: optionalSetting(targetSetting, "The generation to write."),
    corim: optionalSetting(entry("corim")),
    comids: optionalSetting(
      listOf("comid"),
      "Templates, finished tags or whole CoRIMs. A path may be a pattern.",
    ),
    coswids: optionalSetting(listOf("coswid")),
    cots: optionalSetting(listOf("cots")),
    cotls: optionalSetting(listOf("cotl")),
    sign: optionalSetting(
      settings({
        key: optionalSetting(
          keyPath,
          "The private key: a file, env:NAME or a pkcs11: URI. Without one, the CoRIM is unsigned.",
        ),
        meta: optionalSetting(entry("meta")),
        cert: optionalSetting(path, "The key's certificate."),
        intermediates: optionalSetting(listParser(path)),
        alg: optionalSetting(oneOf(signatureAlgorithms), "Needed only to choose for an RSA key."),
        kid: optionalSetting(text, "The key id; the JWK's own by default."),
        cwt: optionalSetting(bool, "Whether to write CWT claims too."),
      }),
    ),
  }),
);

export interface Release {
  readonly source: ParsedFile;
  readonly parts: Infer<typeof releaseFile>;
  readonly variables: Variables;
}

export async function readRelease(
  content: Content,
  set: Readonly<Record<string, string>>,
  report: Report,
): Promise<Release> {
  const written = await openTemplate(content, "release");
  const context = new Context({ report, file: written.file, locate: written.locate });
  const { version, variables: defaults, ...rest } = written.root as Record<string, unknown>;
  if (version != null && String(integerOf(version) ?? textOf(version)) !== String(RELEASE_VERSION)) {
    const message = `this corimkit reads version ${RELEASE_VERSION} of the release file's format; upgrade it, or put a product's version under "variables"`;
    throw failure("format-version", message, context.place(["version"]));
  }
  const values = defaults == null ? [] : parseItem(variables, "variables", defaults, context);
  report.stopOnErrors();
  const all = new Variables(new Map([...values, ...Object.entries(set)]), report);
  // A template that is repeated gets its variables together with those of each row.
  const later = [rest.comids, rest.coswids]
    .flat()
    .filter(isRepeated)
    .map(({ template }) => template);
  const source = all.substitute({ ...written, root: rest }, new Set(later));
  const parts = releaseFile.parse(source.root, context);
  report.stopOnErrors();
  return { source, parts, variables: all };
}
