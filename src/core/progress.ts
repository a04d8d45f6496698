// Long work says here what it is doing. Only the command listens, and only on a terminal.

export interface ProgressListener {
  /** Names the work that starts now, such as "Hashing" and a file. */
  step(action: string, subject?: string): void;
  /** How many of some things are finished. The count ends when all are. `share` is for things of unequal size. */
  count(noun: string, done: number, total: number, share?: number): void;
  /** How far the current file has been read. */
  bytes(done: number, total: number): void;
  /** Gives the listener a turn in a loop that has nothing new to say. Timers do not fire during such a loop. */
  pulse(): void;
}

let listener: ProgressListener | undefined;

export const progress: ProgressListener = {
  step: (action, subject) => listener?.step(action, subject),
  count: (noun, done, total, share) => listener?.count(noun, done, total, share),
  bytes: (done, total) => listener?.bytes(done, total),
  pulse: () => listener?.pulse(),
};

export function listenToProgress(chosen: ProgressListener | undefined): void {
  listener = chosen;
}

export function isProgressShown(): boolean {
  return listener !== undefined;
}

/** The items, for a loop whose progress is counted. */
export function counted<T>(items: readonly T[], noun: string): Iterable<T> {
  return listener && items.length > 1 ? counting(items, noun) : items;
}

function* counting<T>(items: readonly T[], noun: string): Generator<T> {
  try {
    for (const [done, item] of items.entries()) {
      progress.count(noun, done, items.length);
      yield item;
    }
  } finally {
    progress.count(noun, items.length, items.length);
  }
}
