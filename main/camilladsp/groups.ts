/** The items that share a key, in the order in which they first appear. Node 20 has no `Map.groupBy`. */
export function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const keys = items.map(keyOf);
  return [...new Set(keys)].map((key) => items.filter((_, k) => keys[k] === key));
}
