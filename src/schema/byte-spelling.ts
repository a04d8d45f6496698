// Templates are printed with bytes and digests in base64, as cocli prints them. People compare digests with what other
// tools print, which is hex. A template is read the same in either spelling.

let hex = false;

export function printsHex(): boolean {
  return hex;
}

/**
 * Runs `work` so that the templates that it prints have hex. The choice holds for the whole process, since printing has
 * no context to carry it. So this is for the command, which does one thing at a time, and not for the library.
 */
export async function printingHex<T>(work: () => Promise<T>): Promise<T> {
  hex = true;
  try {
    return await work();
  } finally {
    hex = false;
  }
}
