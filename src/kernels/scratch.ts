// Memory that the library holds only to save time, and how it is given back.

const largeOnes = /* @__PURE__ */ new Set<Scratch<unknown>>();

/**
 * Holds a value that can be made again. A small one stays. A large one lasts until a solve ends, or until the
 * garbage collector wants it, which it cannot before the program has returned to its event loop.
 */
export class Scratch<T> {
  private small?: T;
  /** A WeakRef keeps its target until the running task ends, so the target is a box that can be emptied sooner. */
  private large?: WeakRef<{ value?: T }>;

  get(): T | undefined {
    return this.small ?? this.large?.deref()?.value;
  }

  set(value: T, isLarge: boolean): T {
    this.clear();
    if (!isLarge) return (this.small = value);
    this.large = new WeakRef({ value });
    largeOnes.add(this);
    return value;
  }

  clear(): void {
    const box = this.large?.deref();
    if (box) box.value = undefined;
    this.small = this.large = undefined;
    largeOnes.delete(this);
  }
}

/** Runs a whole solve or fit, and gives back its large scratch space however it ends. */
export function releasingScratch<R>(work: () => R): R {
  try {
    return work();
  } finally {
    for (const scratch of largeOnes) scratch.clear();
  }
}
