import { homedir } from "node:os";
import { extname, join } from "node:path";
import { failure } from "../core/findings.js";
import { readInput } from "../core/input.js";
import { limits } from "../core/limits.js";
import { nearest } from "../core/nearest.js";
import { quote } from "../core/printable.js";
import type { Report } from "../core/report.js";
import { asTextWithAnyLineEnds } from "../core/text.js";
import { isStandardOutput } from "../node/destination.js";
import { exists } from "../node/folder.js";
import { isMapping, textOf } from "../schema/syntax/node.js";
import { type ParsedFile, parseSource } from "../schema/syntax/source.js";
import { type Flag, type FlagTable, isPath } from "./command.js";
import { type Given, switchValue } from "./flags.js";
import { exactVariable } from "./raw-arguments.js";

type Value = string | string[] | boolean | undefined;

/** cocli also looks in the working folder. That is not done, since a checkout could then redirect credentials. */
const configFiles = ["corimkit/config.yaml", "cocli/config.yaml", "cocli/config.yml", "cocli/config.json"];

/**
 * The value of each flag: as given, else from CORIMKIT_*, else from COCLI_*, else from the config file.
 * `inputs` are the files among them that no output may replace.
 */
export async function resolveFlags(
  flags: FlagTable,
  given: Given,
  report: Report,
): Promise<{ values: Record<string, Value>; inputs: string[] }> {
  const config = await readConfig(lastOf(given.config) || exactVariable("CORIMKIT_CONFIG"));
  const values: Record<string, Value> = {};
  for (const [name, flag] of Object.entries(flags)) {
    const key = name.replaceAll("-", "_");
    checkGiven(name, flag, [given[name] ?? []].flat());
    const own = flag.value && !flag.repeatable ? lastOf(given[name]) : given[name];
    const value =
      own ??
      (flag.setting
        ? (fromEnvironment(key, flag) ?? (config && fromConfig(key, flag, config, report)))
        : undefined);

    values[name] =
      (value === "" ? undefined : value) ?? (flag.repeatable ? [] : flag.value ? undefined : false);
    if (isOutputFlag(name, flag) && meansStandardOutput(values[name])) values[name] = "-";
    if (flag.required && values[name] === undefined) {
      throw failure("usage", `--${name} is missing: give ${flag.describe}`);
    }
  }
  const readers = Object.entries(flags).filter(
    ([name, flag]) => flag.value === "FILE" && !isOutputFlag(name, flag),
  );
  const filesOf = (some: typeof readers): string[] =>
    some.flatMap(([name]) => values[name] ?? []) as string[];
  if (filesOf(readers).filter((file) => file === "-").length > 1) {
    throw failure("usage", "standard input can be read only once; name a file for the others");
  }
  // The config file is protected only if it has settings. An empty one, such as /dev/null, may be an output too.
  const kept = readers.filter(([name, { embedded }]) => !embedded && name !== "config");
  return { values, inputs: filesOf(kept).concat(config?.file ?? []) };
}

function isOutputFlag(name: string, { writes }: Flag): boolean {
  return name === "output" || name === "output-dir" || writes === true;
}

/** A link to standard output that has an extension keeps its name, since the extension may choose the format. */
function meansStandardOutput(value: Value): boolean {
  return typeof value === "string" && extname(value) === "" && isStandardOutput(value);
}

function checkGiven(name: string, flag: Flag, values: unknown[]): void {
  // cocli takes an empty value for none, and scripts rely on it: -o "$OUTPUT". But -k "$UNSET" must not skip signing.
  const lenient = flag.setting || name.startsWith("output") || name === "config";
  if (lenient) return;
  if (values.includes("")) throw failure("usage", `--${name} is empty: give ${flag.describe}`);
  if (flag.value === "FILE" && !flag.repeatable && new Set(values).size > 1) {
    throw failure("usage", `--${name} takes one file here; run the command once for each`);
  }
}

/** Of a flag that is given twice, the last counts. */
function lastOf(values: Given[string]): string | undefined {
  return Array.isArray(values) ? values.at(-1) : undefined;
}

function fromEnvironment(key: string, flag: Flag): Value {
  const variable = ["CORIMKIT", "COCLI"]
    .map((prefix) => `${prefix}_${key.toUpperCase()}`)
    .find((name) => process.env[name]);
  const text = variable && (isPath(flag) ? exactVariable(variable) : process.env[variable]);
  if (!text) return undefined;
  if (flag.repeatable) return listIn(text, flag);
  const value = flag.value ? text : switchValue(text);
  if (value === undefined || !isChoice(flag, text)) {
    throw failure("usage", `${variable} must be ${expectation(flag)}`);
  }
  return value;
}

/** As in cocli, a text is split at white space to make a list. It is not split if it names a file that exists. */
function listIn(text: string, flag: Flag): string[] {
  return isPath(flag) && exists(text) ? [text] : (text.match(/\S+/g) ?? []);
}

function fromConfig(key: string, flag: Flag, { root, file, locate }: ParsedFile, report: Report): Value {
  const names = Object.keys(root as object);
  const name = names.find((written) => written.toLowerCase().replaceAll("-", "_") === key);
  if (name === undefined) {
    const near = nearest(key, names, key.length > 5 ? 2 : 1);
    if (near) {
      report.warning("config", `${quote(near)} is not read; did you mean "${key}"?`, {
        file,
        ...locate([near]),
      });
    }
    return undefined;
  }
  const node = (root as Record<string, unknown>)[name];
  if (node == null) return undefined;
  const texts = [node]
    .flat()
    .map((item) => textOf(item) ?? (typeof item === "object" ? undefined : String(item)));
  const [text] = texts;
  const only = texts.length === 1 ? text : undefined;
  if (flag.repeatable && isPath(flag) && only && !Array.isArray(node)) return listIn(only, flag);
  const value = flag.repeatable ? texts : flag.value || only === undefined ? only : switchValue(only);
  if (value !== undefined && !texts.includes(undefined) && isChoice(flag, text)) return value as Value;
  // Any other value may be a password.
  const found = flag.choices && only !== undefined ? `, found ${quote(only)}` : "";
  throw failure("config", `expected ${expectation(flag)}${found}`, { file, ...locate([name]), path: name });
}

function isChoice({ choices }: Flag, text: string | undefined): boolean {
  return !choices || !text || choices.includes(text);
}

function expectation({ choices, repeatable, value }: Flag): string {
  if (choices) return `one of ${choices.join(", ")}`;
  return repeatable ? "a list of paths" : value ? "one value" : "true or false";
}

async function readConfig(named: string | undefined): Promise<ParsedFile | undefined> {
  const file = named || configFiles.map((name) => join(userConfigFolder(), name)).find(exists);
  if (!file) return undefined;
  const content = readInput(file, { maxSize: limits.size });
  const source = asTextWithAnyLineEnds(content.bytes)?.trim() === "" ? undefined : await parseSource(content);
  if (!source || source.root == null) return undefined;
  if (!isMapping(source.root)) {
    throw failure("config", 'a config file is a mapping; write lines such as "target: ietf"', { file });
  }
  return source;
}

/** The folder that Go's os.UserConfigDir gives, where cocli's file is. */
function userConfigFolder(): string {
  if (process.platform === "win32") return process.env.APPDATA ?? homedir();
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support");
  return exactVariable("XDG_CONFIG_HOME") || join(exactVariable("HOME") ?? "/", ".config");
}
