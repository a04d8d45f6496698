import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { failure } from "../core/findings.js";
import { readInput } from "../core/input.js";
import { limits } from "../core/limits.js";
import { nearest } from "../core/nearest.js";
import { quote } from "../core/printable.js";
import type { Report } from "../core/report.js";
import { asText } from "../core/text.js";
import { isMapping, textOf } from "../schema/syntax/node.js";
import { parseSource, type Source } from "../schema/syntax/source.js";
import { switchValue } from "./arguments.js";
import type { Flag, Flags } from "./command.js";

type Value = string | string[] | boolean | undefined;

/** The value of each flag: as given, else from CORIMKIT_*, else from COCLI_*, else from the config file. */
export async function resolveFlags(
  flags: Flags,
  given: Record<string, unknown>,
  report: Report,
): Promise<Record<string, Value>> {
  const config = await readConfig(lastOf(given.config) || process.env.CORIMKIT_CONFIG);
  const values: Record<string, Value> = {};
  for (const [name, flag] of Object.entries(flags)) {
    const key = name.replaceAll("-", "_");
    const own = flag.repeatable ? (given[name] as string[] | undefined) : lastOf(given[name]);
    const value =
      own ??
      (flag.setting
        ? (fromEnvironment(key, flag) ?? (config && fromConfig(key, flag, config, report)))
        : undefined);
    // cocli takes an empty value for none, and scripts rely on it: -o "$OUTPUT".
    values[name] =
      (value === "" ? undefined : value) ?? (flag.repeatable ? [] : flag.value ? undefined : false);
    if (flag.required && values[name] === undefined)
      throw failure("usage", `--${name} is missing: give ${flag.describe}`);
  }
  return values;
}

/** Of a flag that is given twice, the last counts. */
export function lastOf(value: unknown): string | undefined {
  return Array.isArray(value) ? value.at(-1) : (value as string | undefined);
}

function fromEnvironment(key: string, flag: Flag): Value {
  const variable = ["CORIMKIT", "COCLI"]
    .map((prefix) => `${prefix}_${key.toUpperCase()}`)
    .find((name) => process.env[name]);
  const text = variable && process.env[variable];
  if (!text) return undefined;
  if (flag.repeatable) return text.trim().split(/\s+/);
  const value = flag.value ? text : switchValue(text);
  if (value === undefined) throw failure("usage", `${variable} must be true or false`);
  return value;
}

function fromConfig(key: string, flag: Flag, { root, file, locate }: Source, report: Report): Value {
  const names = Object.keys(root as object);
  const name = names.find((written) => written.toLowerCase().replaceAll("-", "_") === key);
  if (name === undefined) {
    const near = nearest(key, names, key.length > 5 ? 2 : 1);
    if (near)
      report.warning("config", `${quote(near)} is not read; did you mean "${key}"?`, {
        file,
        ...locate([near]),
      });
    return undefined;
  }
  const node = (root as Record<string, unknown>)[name];
  if (node === null) return undefined;
  const texts = [node]
    .flat()
    .map((item) => textOf(item) ?? (typeof item === "object" ? undefined : String(item)));
  const [text] = texts;
  const value = flag.repeatable
    ? texts
    : texts.length > 1 || text === undefined
      ? undefined
      : flag.value
        ? text
        : switchValue(text);
  if (value !== undefined && !texts.includes(undefined)) return value as Value;
  throw failure(
    "config",
    `expected ${flag.repeatable ? "a list of paths" : flag.value ? "one value" : "true or false"}`,
    { file, ...locate([name]), path: name },
  );
}

async function readConfig(named: string | undefined): Promise<Source | undefined> {
  const file =
    named ||
    ["corimkit", "cocli"]
      .map((tool) => join(userConfigFolder(), tool, "config.yaml"))
      .find((path) => existsSync(path));
  if (!file) return undefined;
  const content = readInput(file, limits.size);
  const source = asText(content.bytes)?.trim() === "" ? undefined : await parseSource(content);
  if (!source || source.root === null) return undefined;
  if (!isMapping(source.root))
    throw failure("config", 'a config file is a mapping; write lines such as "target: ietf"', { file });
  return source;
}

/** The folder that Go's os.UserConfigDir gives, where cocli's file is. */
function userConfigFolder(): string {
  const { APPDATA, HOME, XDG_CONFIG_HOME } = process.env;
  if (process.platform === "win32") return APPDATA ?? homedir();
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support");
  return XDG_CONFIG_HOME || join(HOME ?? "/", ".config");
}
