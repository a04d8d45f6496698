// Node decodes its arguments and its environment as UTF-8, which loses a file name that is not. Linux still has the bytes.
import { readFileSync } from "node:fs";
import { type BytePath, exactPathText, pathText } from "../node/byte-path.js";

/** The program's arguments, with each byte that is not UTF-8 escaped and not replaced. */
export function exactArguments(): string[] {
  const given = process.argv.slice(2);
  if (!given.some(hasLostBytes)) return given;
  const raw = rawStrings("cmdline").slice(-given.length);
  return given.map((text, index) => restored(text, raw[index]));
}

/** The same for a variable that holds a path. */
export function exactVariable(name: string): string | undefined {
  const text = process.env[name];
  if (text === undefined || !hasLostBytes(text)) return text;
  const raw = rawStrings("environ").find((entry) => entry.startsWith(`${name}=`));
  return restored(text, raw?.slice(name.length + 1));
}

function hasLostBytes(text: string): boolean {
  return text.includes("\ufffd");
}

function restored(text: string, raw: BytePath | undefined): string {
  return raw !== undefined && pathText(raw) === text ? exactPathText(raw) : text;
}

function rawStrings(list: "cmdline" | "environ"): BytePath[] {
  try {
    return readFileSync(`/proc/self/${list}`, "latin1").split("\0").slice(0, -1);
  } catch {
    return [];
  }
}
