// Long work says here what it is doing. Only the command listens, and only on a terminal. Callers write
// `progress?.step(…)`, so nothing is computed while nobody listens.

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

export let progress: ProgressListener | undefined;

export function listenToProgress(listener: ProgressListener | undefined): void {
  progress = listener;
}

/** The items, for a loop whose progress is counted. */
export function counted<T>(items: readonly T[], noun: string): Iterable<T> {
  return progress && items.length > 1 ? counting(items, noun) : items;
}

function* counting<T>(items: readonly T[], noun: string): Generator<T> {
  try {
    for (const [done, item] of items.entries()) {
      progress?.count(noun, done, items.length);
      yield item;
    }
  } finally {
    progress?.count(noun, items.length, items.length);
  }
}
