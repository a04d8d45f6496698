const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

let deferring = false;

/**
 * From now on, Ctrl-C and its kind end the process only between two turns of the event loop, so never with a
 * temporary file open. It is not undone, since removing a listener drops a signal that has just arrived.
 */
export function deferSignals(): void {
  if (deferring) return;
  deferring = true;
  // A command with a listener of its own ends itself.
  for (const signal of signals.filter((name) => process.listenerCount(name) === 0)) {
    process.once(signal, () => process.kill(process.pid, signal));
  }
}

/** Lets a deferred signal end the process here. */
export async function allowInterruption(): Promise<void> {
  if (!deferring) return;
  // The first wait may end before the loop has looked for signals.
  await new Promise(setImmediate);
  await new Promise(setImmediate);
}
