// A plain object is written as JSON, so that it is read by the same rules and limits as a file.
import { toHex } from "../../core/bytes.js";
import { hashAlgorithm } from "../../core/digests.js";
import { failure } from "../../core/findings.js";
import { limits, tooDeep } from "../../core/limits.js";
import { formatPath, type Step } from "../../schema/schema.js";
import { asBytes } from "./bytes.js";
import { type ArgumentSite, classOf, expected, isRecord, refuse } from "./call.js";
import { date } from "./values.js";

/** Unlike `JSON.stringify`, it writes bigints and bytes, and refuses what that would drop or change. */
export function templateText(root: unknown, start: ArgumentSite): string {
  const path = [...start.path];
  const site = { path, call: start.call };

  function item(value: unknown, step: Step): string {
    if (path.push(step) > limits.depth + start.path.length) {
      const message = `${tooDeep}, or the object contains itself`;
      throw failure("limit-depth", message, { path: formatPath(path.slice(0, 8)) });
    }
    const written = write(value);
    path.pop();
    return written;
  }

  function write(value: unknown): string {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "number") return numberText(value, site);
    if (value === null || typeof value === "boolean" || typeof value === "bigint") return String(value);
    if (Array.isArray(value)) return digestText(value) ?? `[${Array.from(value, item).join()}]`;
    if (isRecord(value)) {
      const names = Object.keys(value).filter((name) => value[name] !== undefined);
      return `{${names.map((name) => `${JSON.stringify(name)}:${item(value[name], name)}`).join()}}`;
    }
    if (classOf(value) === "Date")
      return `"${(date(value, site) as Date).toISOString().replace(".000", "")}"`;
    const bytes = asBytes(value) ?? expected(site, "plain data, a bigint, bytes or a Date", value);
    // As CBOR and not as base64, so that bytes cannot pass where text is needed.
    return escaped(`h'${toHex(bytes)}'`);
  }

  return write(root);
}

function escaped(notation: string): string {
  return JSON.stringify({ cbor: notation });
}

function numberText(value: number, site: ArgumentSite): string {
  if (!Number.isFinite(value)) expected(site, "a finite number", value);
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER)
    refuse(site, "a number above 2^53 may have been rounded; give it as a bigint");
  return String(value);
}

/** Writes a digest that is given as `[algorithm, bytes]`. Returns undefined for any other list. */
function digestText(list: readonly unknown[]): string | undefined {
  const [algorithm, value] = list;
  const bytes = list.length === 2 ? asBytes(value) : undefined;
  if (!bytes || (typeof algorithm !== "string" && !Number.isSafeInteger(algorithm))) return undefined;
  const [name, hex] = [JSON.stringify(algorithm), toHex(bytes)];
  // Hex of another length could be taken for base64 of the right one.
  if (hashAlgorithm(algorithm as string | number)?.size === bytes.length) return `[${name},"${hex}"]`;
  return typeof algorithm === "string" && !hashAlgorithm(algorithm)
    ? undefined
    : escaped(`[${name}, h'${hex}']`);
}
