/** Counts an outbox's attempts and storage operations, so that others can wait for them. */
export class WorkUnderWay {
  readonly #running = new Set<Promise<unknown>>();
  readonly #onIdle: () => void;

  /** `onIdle` is called each time that the last piece of work ends. */
  constructor(onIdle: () => void) {
    this.#onIdle = onIdle;
  }

  /** `work` must not reject. */
  add(work: Promise<unknown>): void {
    this.#running.add(work);
    void work.then(() => {
      this.#running.delete(work);
      if (!this.#running.size) this.#onIdle();
    });
  }

  /** Also waits for work that is added meanwhile. */
  async whenEnded(): Promise<void> {
    while (this.#running.size) await Promise.all(this.#running);
  }
}
