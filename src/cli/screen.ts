// Standard error as a screen: whether it takes colours, and the line of progress on it.
import { fstatSync, writeSync } from "node:fs";
import { listenToProgress } from "../core/progress.js";
import { FRAME_SECONDS, ProgressLine } from "./progress.js";

export const [STDOUT, STDERR] = [1, 2];

let line: ProgressLine | undefined;

/** Whether standard error is a terminal on which escape codes are wanted. */
export function takesEscapeCodes(): boolean {
  return mayTakeEscapeCodes() && process.stderr.isTTY;
}

/**
 * Asking `process.stderr` loads Node's streams, which takes milliseconds. This rules out pipes and files without
 * that.
 */
function mayTakeEscapeCodes(): boolean {
  return !process.env.NO_COLOR && process.env.TERM !== "dumb" && fstatSync(STDERR).isCharacterDevice();
}

export function startProgress(): void {
  if (!mayTakeEscapeCodes()) return;
  line = new ProgressLine({ now: process.uptime, columns: () => process.stderr.columns || 80, write: draw });
  listenToProgress(line);
  // For the time that is spent waiting, as for a server.
  setInterval(() => line?.pulse(), FRAME_SECONDS * 1000).unref();
}

function draw(text: string): void {
  if (!process.stderr.isTTY) {
    // It is another device, such as /dev/null.
    line = undefined;
    listenToProgress(undefined);
    return;
  }
  try {
    writeSync(STDERR, text);
  } catch {
    // A terminal that has gone away must not stop the work.
  }
}

/** Makes room for output. What goes into a file or to /dev/null needs none, but a pipe may end on the screen. */
export function eraseProgress(descriptor = STDERR): void {
  if (descriptor === STDOUT && line?.isShown && stdoutIsOffScreen()) line.pulse();
  else line?.erase();
}

function stdoutIsOffScreen(): boolean {
  const stats = fstatSync(STDOUT);
  return stats.isFile() || (stats.isCharacterDevice() && !process.stdout.isTTY);
}

/** For a command that goes on running as a server, and at the end of any other. */
export function stopProgress(): void {
  line?.erase();
  line = undefined;
  listenToProgress(undefined);
}
