// RFC 9393 does not say how the `root`, `location` and `fs-name` of a file or directory make a path. Everything that
// reads or writes such a path follows these rules, so that all commands agree on which file a tag means.

/** The start of a path that stands for the root: `/`, a drive, or a variable such as `%programdata%` or `$HOME`. */
export const rootAnchor: RegExp = /^(?:[a-z]:|%[^%/]+%|\$\w+|\$\{[^}/]+\}|\$\([^)/]+\))(?=\/|$)|^\//i;

/** Whether an `fs-name` is a whole Windows path, such as `C:\app\run.exe` or `%windir%\notepad.exe`. */
export function isWholeWindowsPath(name: string): boolean {
  return /^(?:[a-z]:|%[\w()]+%)\\/i.test(name);
}

/**
 * Whether an item's path is a Windows path. Only then does a backslash in its `fs-name`, and in those below it,
 * separate folders. On other systems a backslash is an ordinary character of a name.
 */
export function isOnWindows(root: string, location: string, name: string): boolean {
  return [root, location].some((part) => /^[a-z]:|^%|\\/i.test(part)) || isWholeWindowsPath(name);
}

/** Whether a `location` starts at the root, and not at the directory that the item is listed in. */
export function startsAtRoot(location: string): boolean {
  return rootAnchor.test(withSlashes(location));
}

/** Whether an `fs-name` is an absolute path, so that the directories around the item do not count. */
export function isAbsoluteName(name: string, onWindows: boolean): boolean {
  return /^(?:[a-z]:)?\//i.test(onWindows ? withSlashes(name) : name);
}

export function withSlashes(path: string): string {
  return path.replaceAll("\\", "/");
}
