import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { ListedFile } from "../common/artifacts.js";
import { isWholeWindowsPath } from "./path-rules.js";
import type { PathElements } from "./resources.js";

/**
 * How deep directory entries are nested. Each takes up to three levels of CBOR, so deeper folders go into `location`.
 */
const deepestDirectory = 32;

/** One entry on the way to a file. The last one is the file's own. */
interface Step {
  readonly location?: string;
  readonly "fs-name": string;
}

/** Lists files under nested directory entries. `source` is the folder or checksum list that they come from. */
export function addFiles(root: PathElements, files: readonly ListedFile[], source: string): void {
  const directories = new Map<string, PathElements>();
  for (const { names, size, hash } of files) {
    const steps = stepsTo(names);
    const fault = faultOf(steps);
    if (fault) {
      const message = `${quote(names.join("/"))} ${fault}; rename or exclude it`;
      throw failure("file-name", message, { file: source });
    }
    let [parent, key] = [root, ""];
    for (const step of steps.slice(0, -1)) {
      key += `\0${step.location ?? ""}/${step["fs-name"]}`;
      parent = directories.get(key) ?? addDirectory(parent, step);
      directories.set(key, parent);
    }
    parent.file ??= [];
    parent.file.push({ ...(steps.at(-1) as Step), size, hash });
  }
}

/**
 * The entries that lead to a file. The first 32 folders get one each, and the rest go into the file's `location`. A
 * backslash would be a separator there. So if a deeper folder has one in its name, only such folders get entries.
 */
function stepsTo(names: readonly string[]): Step[] {
  const hasDeepBackslash = names.slice(deepestDirectory, -1).some(hasBackslash);
  const steps: Step[] = [];
  let start = 0;
  for (const [index, name] of names.entries()) {
    const getsEntry = hasDeepBackslash ? hasBackslash(name) : index < deepestDirectory;
    if (!getsEntry && index < names.length - 1) continue;
    steps.push({ location: locationOf(names.slice(start, index)), "fs-name": name });
    start = index + 1;
  }
  return steps;
}

function hasBackslash(name: string): boolean {
  return name.includes("\\");
}

/** At the start of a location, `C:`, `$HOME` or `%temp%` would be read as a drive or a variable. */
function locationOf(folders: readonly string[]): string | undefined {
  if (folders.length === 0) return undefined;
  const path = folders.join("/");
  return /^(?:[a-z]:|[$%])/i.test(path) ? `./${path}` : path;
}

function faultOf(steps: readonly Step[]): string | undefined {
  if (steps.length > deepestDirectory + 1) {
    return `has a backslash in the names of more than ${deepestDirectory} folders, which a tag cannot hold`;
  }
  const isWindowsPath = steps.some((step) => isWholeWindowsPath(step["fs-name"]));
  return isWindowsPath ? "has a name that a tag's reader would take for a whole path on Windows" : undefined;
}

function addDirectory(parent: PathElements, step: Step): PathElements {
  const elements: PathElements = {};
  parent.directory ??= [];
  parent.directory.push({ ...step, "path-elements": elements });
  return elements;
}
