import { printable } from "../core/printable.js";
import type { ProgressListener } from "../core/progress.js";

/** Work that ends sooner than this shows nothing. */
const QUIET_SECONDS = 0.2;
export const FRAME_SECONDS = 0.1;
const BAR_WIDTH = 16;
const MiB = 2 ** 20;

export interface Screen {
  /** A clock, in seconds. */
  now(): number;
  columns(): number;
  write(text: string): void;
}

interface Count {
  readonly done: number;
  readonly total: number;
  readonly share?: number;
}

/** One line that says what is being done, and is drawn over itself. */
export class ProgressLine implements ProgressListener {
  isShown = false;
  private action?: string;
  private subject?: string;
  private read?: Count;
  /** By their nouns, from the outermost loop to the innermost. */
  private readonly counts = new Map<string, Count>();
  private startedAt?: number;
  private stepStartedAt = 0;
  private drawnAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly screen: Screen) {}

  step(action: string, subject?: string): void {
    // A new kind of work may run for seconds without another call, so it does not wait for the next frame.
    const isUrgent = action !== this.action && this.counts.size === 0;
    [this.action, this.subject, this.read] = [action, subject, undefined];
    this.stepStartedAt = this.screen.now();
    this.startedAt ??= this.stepStartedAt;
    this.pulse(isUrgent);
  }

  count(noun: string, done: number, total: number, share?: number): void {
    // The progress of one file is that of its bytes.
    if (total <= 1) return;
    if (this.counts.get(noun)?.done !== done) this.read = undefined;
    if (done >= total) this.counts.delete(noun);
    else this.counts.set(noun, { done, total, share });
    this.pulse();
  }

  bytes(done: number, total: number): void {
    this.read = Math.max(done, total) >= 4 * MiB ? { done, total } : undefined;
    this.pulse();
  }

  pulse(isUrgent = false): void {
    if (this.action === undefined || this.startedAt === undefined) return;
    const now = this.screen.now();
    if (now - this.startedAt < QUIET_SECONDS || (!isUrgent && now - this.drawnAt < FRAME_SECONDS)) return;
    [this.drawnAt, this.isShown] = [now, true];
    this.draw(fitted(printable(this.describe(now - this.stepStartedAt)), this.screen.columns() - 1));
  }

  /** Takes the line off the screen. It stays away until the next step. */
  erase(): void {
    this.action = undefined;
    if (this.isShown) this.draw("");
    this.isShown = false;
  }

  private draw(line: string): void {
    this.screen.write(`\r${line}\u001b[K`);
  }

  private describe(seconds: number): string {
    const { action, subject, read, counts } = this;
    const share = shareOf([...counts.values(), ...(read?.total ? [read] : [])]);
    return [
      // A step that gives no pulse is drawn once, and a clock that stands still would look like a hang.
      share !== undefined ? bar(share) : seconds < 1 ? "[...]" : `[${Math.floor(seconds)} s]`,
      ...[...counts].map(([noun, { done, total }]) => `${done}/${total} ${noun}`),
      ...(read ? [`${Math.floor(read.done / MiB)} MiB`] : []),
      subject === undefined ? action : `${action} ${subject}`,
    ].join("  ");
  }
}

/** Each count is the progress inside the current item of the count before it. */
function shareOf(counts: readonly Count[]): number | undefined {
  if (counts.length === 0) return undefined;
  return counts.reduceRight(
    (inner, { done, total, share }) => Math.min(share ?? (done + inner) / total, 1),
    0,
  );
}

function bar(share: number): string {
  const filled = "#".repeat(Math.floor(share * BAR_WIDTH));
  return `[${filled.padEnd(BAR_WIDTH, "-")}] ${String(Math.floor(share * 100)).padStart(3)}%`;
}

/** A line that wraps cannot be erased, so each character that may be wide counts as two columns. */
function fitted(line: string, columns: number): string {
  let room = columns;
  const fits = (character: string): boolean => {
    room -= character < "\u1100" ? 1 : 2;
    return room >= 0;
  };
  return [...line].filter(fits).join("");
}
