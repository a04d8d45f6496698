// `find` and `filter` would take any promise for a yes. These wait for each answer in turn.

export async function findAwaited<T>(
  items: Iterable<T>,
  test: (item: T) => boolean | undefined | Promise<boolean | undefined>,
): Promise<T | undefined> {
  for (const item of items) if (await test(item)) return item;
  return undefined;
}

export async function filterAwaited<T>(
  items: Iterable<T>,
  test: (item: T) => boolean | undefined | Promise<boolean | undefined>,
): Promise<T[]> {
  const found: T[] = [];
  for (const item of items) if (await test(item)) found.push(item);
  return found;
}
