/** Up to this many items, looking at each is cheaper than an index or a cache. */
export const FEW = 16;

/** Makes a function of a list keep its results for long lists. The lists must not change afterwards. */
export function keptForLongLists<List extends readonly unknown[], R>(
  compute: (list: List) => R,
): (list: List) => R {
  const kept = new WeakMap<List, R>();
  return (list) => {
    if (list.length <= FEW) return compute(list);
    if (!kept.has(list)) kept.set(list, compute(list));
    return kept.get(list) as R;
  };
}
