/**
 * How to handle Ctrl-C and similar signals. The command installs a handler; the library does nothing, since it does not
 * own the process.
 */
export interface SignalHandling {
  /**
   * Holds signals back, because temporary files are about to be made. `tidy` removes any that must outlive a turn of
   * the event loop.
   */
  defer(tidy?: () => void): void;
  /** Marks a point at which a pending signal may safely end the process. */
  allow(): Promise<void>;
  /** Called before a read that may take long, at a point where no temporary file exists. */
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
