const ofProcess = Math.random().toString(36).slice(2).padEnd(11, "0");

/**
 * The name under which an output is finished, in the folder of its destination. `index` tells apart the outputs that
 * are written together. Later writes use the same names, which a file system finds faster than new ones.
 */
export function temporaryName(index: number): string {
  return `.corimkit-${ofProcess}${index.toString(36)}.tmp`;
}

/** Whether a file's name, without its folder, is one of those. A run that is killed can leave such a file behind. */
export function isTemporaryName(name: string): boolean {
  return /^\.corimkit-[\da-z]+\.tmp$/.test(name);
}
