/** Enough for a text of two megabytes. */
const LONGEST_KEPT = 2 ** 21;

/**
 * Lends an array of at least the length asked for, until the next call. Memory that is new to the process takes longer
 * to touch than a text takes to search, so the array is kept unless it is very long.
 */
export function scratch<Items extends { length: number }>(
  create: (length: number) => Items,
): (length: number) => Items {
  let kept = create(1024);
  return (length) => {
    if (length <= kept.length) return kept;
    const items = create(2 ** Math.ceil(Math.log2(length)));
    if (items.length <= LONGEST_KEPT) kept = items;
    return items;
  };
}
