/** What to do about Ctrl-C and its kind. That is for the program that owns the process to say, and not for a library. */
export interface SignalHandling {
  /** Temporary files are about to be made. `tidy` removes one that stays while the event loop turns. */
  defer(tidy?: () => void): void;
  /** The work may end here. */
  allow(): Promise<void>;
  /** No temporary file exists, and this file or folder is about to be read, which may take long. */
  beforeReading(file: string): Promise<void>;
}

export const signals: SignalHandling = {
  defer() {},
  async allow() {},
  async beforeReading() {},
};

export function handleSignals(handling: SignalHandling): void {
  Object.assign(signals, handling);
}
