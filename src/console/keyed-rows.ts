/** Makes `parent` hold a row for each item, in order. A row that stays is not touched, so it keeps focus and selection. */
export function syncRows<Item>(
  parent: HTMLElement,
  items: readonly Item[],
  keyOf: (item: Item) => string,
  create: (item: Item) => HTMLElement,
): void {
  const wanted = new Map(items.map((item) => [keyOf(item), item]));
  const rows = new Map<string, Element>();
  for (const row of [...parent.children]) {
    const key = row.getAttribute('data-key') ?? '';
    if (wanted.has(key)) rows.set(key, row);
    else row.remove();
  }
  let next = parent.firstElementChild;
  for (const [key, item] of wanted) {
    const row = rows.get(key) ?? create(item);
    row.setAttribute('data-key', key);
    if (row === next) next = row.nextElementSibling;
    else parent.insertBefore(row, next);
  }
}
