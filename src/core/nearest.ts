/** The edits from one word to the other, where two swapped letters are one. */
function distance(a: string, b: string): number {
  let above: number[] = [];
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replace = (row[j] ?? 0) + (a[i] === b[j] ? 0 : 1);
      const swap = a[i] === b[j - 1] && a[i - 1] === b[j] ? (above[j - 1] ?? 0) + 1 : Infinity;
      next.push(Math.min(replace, swap, (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1));
    }
    [above, row] = [row, next];
  }
  return row[b.length] ?? 0;
}

/** The name that `word` is most likely a slip for, if any is within `slips` edits. */
export function nearest(word: string, names: readonly string[], slips: number): string | undefined {
  let best: string | undefined;
  let least = slips + 1;
  for (const name of names) {
    if (Math.abs(name.length - word.length) >= least) continue;
    const edits = distance(word.toLowerCase(), name.toLowerCase());
    if (edits < least) [best, least] = [name, edits];
  }
  return best;
}

/** The fix for a name that is not known: the nearest one, else all of them. */
export function suggestion(word: string, names: readonly string[]): string {
  const name = nearest(word, names, Math.min(6, Math.max(2, word.length >> 1)));
  return name === undefined ? `use one of ${names.join(", ")}` : `did you mean "${name}"?`;
}
