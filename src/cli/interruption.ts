import { statSync } from "node:fs";
import { diskPath } from "../node/byte-path.js";
import type { SignalHandling } from "../node/interruption.js";

const names = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A signal is deferred for at most this much reading. Opening a file counts as reading a few kilobytes. */
const [SHORT_WORK_BYTES, BYTES_FOR_A_FILE] = [4 << 20, 16 << 10];

const tidyings: (() => void)[] = [];
let deferred: NodeJS.Signals[] | undefined;
let bytesRead = 0;

function end(signal: NodeJS.Signals): void {
  try {
    for (const tidy of tidyings) tidy();
  } finally {
    process.kill(process.pid, signal);
  }
}

/**
 * From now on, a signal ends the process only between two turns of the event loop, so never in the middle of a write.
 */
function defer(tidy?: () => void): void {
  if (tidy) tidyings.push(tidy);
  bytesRead = 0;
  if (deferred) return;
  // A command that listens for a signal itself, as the sandbox does, is left to handle it.
  deferred = names.filter((name) => process.listenerCount(name) === 0);
  for (const name of deferred) process.once(name, end);
}

/** Lets a deferred signal end the process here. */
async function allow(): Promise<void> {
  if (!deferred) return;
  // The first wait may end before the loop has looked for signals.
  await new Promise(setImmediate);
  await new Promise(setImmediate);
}

/**
 * Stops deferring signals before long work, which blocks the event loop, so that Ctrl-C ends it at once. This is not
 * done after every write, because Node loses a signal that arrives just as its listener is removed.
 */
async function beforeReading(file: string): Promise<void> {
  if (!deferred) return;
  bytesRead += BYTES_FOR_A_FILE + sizeOf(file);
  if (bytesRead <= SHORT_WORK_BYTES) return;
  await allow();
  for (const name of deferred ?? []) process.off(name, end);
  deferred = undefined;
}

/** A folder or a stream counts as endless, since reading it may take any time. */
function sizeOf(file: string): number {
  try {
    const stats = statSync(diskPath(file));
    return stats.isFile() ? stats.size : Number.POSITIVE_INFINITY;
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

export const commandSignals: SignalHandling = { defer, allow, beforeReading };
