// Resolves a key argument: a file, or `env:NAME`. A user may paste the key itself by mistake, and no finding may then
// show it.
import { dirname } from "node:path";
import { fromHexOrBase64 } from "../core/bytes.js";
import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { isTokenUri, spellsPrivateKey } from "../core/private-key.js";
import { exists, isFolder } from "./folder.js";

const VARIABLE_PREFIX = "env:";

/** The key in the variable that `env:NAME` names, or else the name of its file. A file of that name wins. */
export function resolveKey(name: string): string | Content {
  refuseKeyAsName(name, "the name of the key");
  return namesVariable(name) && !exists(name) ? fromVariable(name) : name;
}

export function namesVariable(name: string): boolean {
  return name.startsWith(VARIABLE_PREFIX);
}

/** `what` says where the name was given, since the name itself is not shown. */
export function refuseKeyAsName(name: string, what: string): void {
  if (isTokenUri(name) || isPlausiblePath(name)) return;
  throw failure(
    "private-key",
    `${what} is not a file and looks like a key itself, so it is not shown; give a file, or env:NAME with the name of a variable that holds the key`,
  );
}

function fromVariable(file: string): Content {
  const text = process.env[file.slice(VARIABLE_PREFIX.length)];
  if (typeof text !== "string" || text.trim() === "") {
    const state = typeof text === "string" ? "empty" : "not set";
    throw failure("file-missing", `this variable is ${state}; export it, with the key as its value`, {
      file,
    });
  }
  return { file, bytes: keyFileIn(text) };
}

/** To fit a secret on one line, people encode the whole file, or write its line ends as `\n`. */
function keyFileIn(text: string): Uint8Array {
  if (text.includes("-----BEGIN ") && !text.trimStart().startsWith("{")) {
    return Buffer.from(text.replace(/\\+[rn]/g, "\n"));
  }
  return fromHexOrBase64(text) ?? Buffer.from(text);
}

/**
 * Signs that a name is really a key: the syntax of PEM or JWK, or the control characters and invalid bytes of binary
 * data.
 */
const keySyntax = /-----|^\s*['"]?\{|"\s*:|\p{Cc}|(?:[\ufffd\p{Cs}].*?){8}/su;
/**
 * A run of characters that could be an encoded key. The shortest key has 32 bytes, and the shell may have split it into
 * lines.
 */
const encodedRun = /[\w+/=:%,\\ -]{32,}/g;
const word = /^(?:[A-Z]?[a-z]*(?:[A-Z][a-z]{2,})*|[A-Z]+)\d*$/;
const [LONGEST_WORD, MOST_ODD_CHARACTERS, LONGEST_PATH] = [32, 11, 1024];

/** Whether a name may be shown: it exists, or what is missing of it reads as words and not as encoded bytes. */
export function isPlausiblePath(name: string): boolean {
  if (exists(name)) return true;
  if (name.length > LONGEST_PATH) return false;
  const missing = name.slice(existingFolderOf(name).length);
  if (keySyntax.test(missing.replace(/^[\\/]/, "")) || spellsPrivateKey(missing)) return false;
  // Files are also named by a digest or a UUID, but then they have an extension.
  const hasExtension = /\.[a-z][a-z\d]{1,4}$/i.test(missing);
  return (missing.match(encodedRun) ?? []).every((run) =>
    hasExtension ? readsAsWords(run.replace(/\b[\da-f]{4,64}\b/gi, "")) : readsAsWords(run) && !isHex(run),
  );
}

function existingFolderOf(name: string): string {
  let folder = name;
  while (dirname(folder) !== folder && !isFolder(folder)) folder = dirname(folder);
  return folder === "." ? "" : folder;
}

function readsAsWords(run: string): boolean {
  const odd = run.split(/[^a-z\d]/i).filter((piece) => piece.length > LONGEST_WORD || !word.test(piece));
  return odd.join("").length <= MOST_ODD_CHARACTERS;
}

/**
 * Whether a run is a long hex string. It may be split into pairs, as OpenSSL and `xxd` print it, or be a list of
 * numbers.
 */
function isHex(run: string): boolean {
  return /[\da-f]{30}/i.test(run.replace(/0x|\\x|[:, -]/g, ""));
}
