/** What has a place in a `RecencyList`. Only the list writes these. */
export interface Linked {
  older?: Linked;
  newer?: Linked;
}

/**
 * Items in the order of their last use. A `Set` would do that too, but it rehashes as items move, and finds its
 * first one only by passing all those that were deleted before it.
 */
export class RecencyList<T extends Linked> {
  size = 0;
  /** Closes the ring: it is older than the oldest item and newer than the newest. */
  readonly #ends: Linked = {};

  constructor() {
    this.#ends.older = this.#ends;
    this.#ends.newer = this.#ends;
  }

  /** Makes it the newest. */
  use(item: T): void {
    this.delete(item);
    const newest = this.#ends.older as Linked;
    item.older = newest;
    item.newer = this.#ends;
    newest.newer = item;
    this.#ends.older = item;
    this.size++;
  }

  delete(item: T): void {
    const { older, newer } = item;
    if (!older || !newer) return;
    older.newer = newer;
    newer.older = older;
    item.older = undefined;
    item.newer = undefined;
    this.size--;
  }

  oldestExcept(spared: T | undefined): T | undefined {
    const first = this.#ends.newer;
    const oldest = first === spared ? spared?.newer : first;
    return oldest === this.#ends ? undefined : (oldest as T);
  }
}
