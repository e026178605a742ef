/** A map that keeps a value only for as long as something else does. */
export class WeakValues<V extends object> {
  readonly #refs = new Map<unknown, WeakRef<V>>();
  readonly #registry = new FinalizationRegistry((key) => {
    // The key may have been given a new value since.
    if (!this.get(key)) this.#refs.delete(key);
  });

  get(key: unknown): V | undefined {
    return this.#refs.get(key)?.deref();
  }

  set(key: unknown, value: V): void {
    this.#refs.set(key, new WeakRef(value));
    this.#registry.register(value, key);
  }
}
