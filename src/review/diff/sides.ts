/** One value for the old manifest, and one for the new. */
export type Sides<T> = readonly [old: T, new: T];

export function bothSides<T, R>([old, current]: Sides<T>, map: (side: T, index: 0 | 1) => R): Sides<R> {
  return [map(old, 0), map(current, 1)];
}
