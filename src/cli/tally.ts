/** Such as "3 ok, 1 missing", in the order of `kinds`. A count of 0 is left out, except for the kinds in `always`. */
export function tally<K extends string>(
  found: readonly K[],
  kinds: readonly K[],
  always: readonly K[] = [],
): string {
  return kinds
    .flatMap((kind) => {
      const count = found.filter((one) => one === kind).length;
      return count > 0 || always.includes(kind) ? `${count} ${kind}` : [];
    })
    .join(", ");
}
