import { Scratch } from "../kernels/scratch.js";

/**
 * Remembers the tables that `build` made for the latest sizes, up to a total of `budget` in size. One that takes over a
 * quarter of the budget is given back after use.
 */
export function cachedBySize<T>(budget: number, build: (size: number) => T): (size: number) => T {
  const tables = new Map<number, Scratch<T>>();
  let total = 0;
  return (size) => {
    let table = tables.get(size);
    if (!table) {
      for (const [oldest, evicted] of tables) {
        if (total + size <= budget) break;
        evicted.clear();
        tables.delete(oldest);
        total -= oldest;
      }
      tables.set(size, (table = new Scratch()));
      total += size;
    }
    return table.get() ?? table.set(build(size), size > budget / 4);
  };
}
