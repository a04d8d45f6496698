import { readSync } from "node:fs";
import { printable } from "../core/printable.js";
import { cannotRead } from "../core/system-errors.js";
import { whenReady } from "../node/read.js";
import type { Terminal } from "./terminal.js";

const LONGEST_LINE = 65_536;
const NEWLINE = 0x0a;

/** Prints one line of JSON for each line of standard input, before it reads on, until either stream is closed. */
export async function serveLines(
  answer: (line: string | undefined) => Promise<object>,
  terminal: Terminal,
): Promise<void> {
  for (const line of inputLines()) {
    if (!terminal.print(`${printable(JSON.stringify(await answer(line)))}\n`)) return;
  }
}

/** A line that is too long is skipped without being stored, and is yielded as `undefined`. */
function* inputLines(): Generator<string | undefined> {
  const buffer = Buffer.allocUnsafe(LONGEST_LINE);
  let [held, tooLong] = [0, false];
  for (let count = readAfter(buffer, 0); count > 0; count = readAfter(buffer, held)) {
    const text = buffer.subarray(0, held + count);
    let start = 0;
    for (let end = text.indexOf(NEWLINE, held); end >= 0; end = text.indexOf(NEWLINE, start)) {
      yield tooLong ? undefined : text.toString("utf8", start, end);
      [start, tooLong] = [end + 1, false];
    }
    held = text.copy(buffer, 0, start);
    if (held === buffer.length) [held, tooLong] = [0, true];
  }
  if (held > 0 || tooLong) yield tooLong ? undefined : buffer.toString("utf8", 0, held);
}

function readAfter(buffer: Buffer, held: number): number {
  try {
    return whenReady(() => readSync(0, buffer, held, buffer.length - held, null));
  } catch (error) {
    throw cannotRead(error, "-");
  }
}
