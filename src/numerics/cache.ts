/** Remembers the tables that `build` made for the latest sizes, up to a total of `budget` in size. */
export function cachedBySize<T>(budget: number, build: (size: number) => T): (size: number) => T {
  const tables = new Map<number, T>();
  let total = 0;
  return (size) => {
    let table = tables.get(size);
    if (table === undefined) {
      for (const oldest of tables.keys()) {
        if (total + size <= budget) break;
        tables.delete(oldest);
        total -= oldest;
      }
      tables.set(size, (table = build(size)));
      total += size;
    }
    return table;
  };
}
