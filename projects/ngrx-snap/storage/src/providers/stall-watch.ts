// Tells a queue that stands still from one that is long. `IDBStorageProvider` has one for all its transactions.
import { inject, NgZone } from '@angular/core';

/** The last part of the wait has a timer of its own, so that a page that was frozen can still get its answer. */
const GRACE = 1000;

export class StallWatch {
  readonly #zone = inject(NgZone);
  readonly #limit: number;
  #answers = 0;

  /** Needs an injection context. */
  constructor(limit: number) {
    this.#limit = limit;
  }

  noteAnswer(): void {
    this.#answers++;
  }

  /** Calls back once a whole limit has passed with no answer to anyone, unless the returned function is called first. */
  watch(onStall: () => void): () => void {
    let timer: ReturnType<typeof setTimeout>;
    const wait = (): void => {
      const answers = this.#answers;
      const check = (): void => (answers === this.#answers ? onStall() : wait());
      timer = setTimeout(() => (timer = setTimeout(check, GRACE)), this.#limit - GRACE);
    };
    this.#zone.runOutsideAngular(wait);
    return () => clearTimeout(timer);
  }
}
