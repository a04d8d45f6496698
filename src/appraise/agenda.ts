import type { Entry } from "./claims.js";
import type { Endorser } from "./relations.js";
import { firstWhere } from "./spans.js";
import { countSteps } from "./steps.js";
import { type WatcherGroup, Watchers } from "./watchers.js";

type Group = WatcherGroup<Endorser>;

/**
 * Decides which endorser is tried next, and so the order of the ACS. The work goes in rounds. A round visits the
 * environments that the round before added to, and the endorsers of each in the order of the manifests. It skips
 * those that no addition since their last try can concern, so that a long chain takes linear time.
 */
export class Agenda {
  private readonly watchers: Watchers<Endorser>;
  /** For each endorser, its first position in each group. */
  private readonly positions = new Map<Endorser, Map<Group, number>>();
  /** The turn at which each group of this round starts. */
  private starts = new Map<Group, number>();
  /** The groups that this round has added to. */
  private touched = new Set<Group>();
  /** What is left of this round, the next one last. */
  private queue: { turn: number; endorser: Endorser }[] = [];
  private turn = 0;
  /** The endorsers that will be tried, in this round or the next. */
  private readonly due = new Set<Endorser>();
  private readonly known = new Set<Group>();

  constructor(endorsers: readonly Endorser[], isDone: (endorser: Endorser) => boolean) {
    const conditionsOf = ({ series }: Endorser) => series.flatMap(({ conditions }) => conditions);
    this.watchers = new Watchers(endorsers, conditionsOf, isDone);
  }

  /** Starts a round of exactly these endorsers. */
  startWith(endorsers: readonly Endorser[]): void {
    this.starts = new Map();
    for (const endorser of endorsers) this.due.add(endorser);
    this.queue = endorsers.map((endorser, turn) => ({ turn, endorser })).reverse();
  }

  /** Starts the round that follows from the additions of the last one. Returns false if it would be empty. */
  startNext(): boolean {
    this.starts = new Map();
    let start = 0;
    for (const group of this.touched) {
      this.starts.set(group, start);
      start += group.length;
    }
    this.touched = new Set();
    this.queue = Array.from(this.due, (endorser) => ({ turn: this.turnOf(endorser), endorser }));
    this.queue.sort((a, b) => b.turn - a.turn);
    return this.queue.length > 0;
  }

  *round(): Generator<Endorser> {
    for (let next = this.queue.pop(); next; next = this.queue.pop()) {
      this.turn = next.turn;
      this.due.delete(next.endorser);
      yield next.endorser;
    }
  }

  noteAddition(entry: Entry): void {
    for (const group of this.watchers.groupsFor(entry)) this.touch(group);
    for (const endorser of this.watchers.wokenBy(entry)) {
      if (this.due.has(endorser)) continue;
      this.due.add(endorser);
      const turn = this.turnOf(endorser);
      if (turn <= this.turn || turn === Infinity) continue;
      const at = firstWhere(0, this.queue.length, (index) => (this.queue[index]?.turn as number) < turn);
      this.queue.splice(at, 0, { turn, endorser });
    }
  }

  private touch(group: Group): void {
    this.touched.add(group);
    if (this.known.has(group)) return;
    this.known.add(group);
    for (const [position, { owner }] of group.entries()) {
      const own = this.positions.get(owner) ?? new Map<Group, number>();
      this.positions.set(owner, own);
      if (!own.has(group)) own.set(group, position);
    }
  }

  /** Infinity, if none of the endorser's groups is in this round. */
  private turnOf(endorser: Endorser): number {
    let turn = Infinity;
    for (const [group, position] of this.positions.get(endorser) as Map<Group, number>) {
      countSteps(1);
      turn = Math.min(turn, (this.starts.get(group) ?? Infinity) + position);
    }
    return turn;
  }
}
