/** The name under which an output is finished, in the folder of its destination. */
export function temporaryName(): string {
  return `.corimkit-${Math.random().toString(36).slice(2)}.tmp`;
}

/** Whether a file's name, without its folder, is one of those. A run that is killed can leave such a file behind. */
export function isTemporaryName(name: string): boolean {
  return /^\.corimkit-[\da-z]+\.tmp$/.test(name);
}
