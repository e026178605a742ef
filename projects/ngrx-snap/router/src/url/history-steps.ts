// Decides whether the next URL makes a history entry. Only a step of the user's does: were storage or a server to make
// one, Back would lead to a URL that they change again.
import { deepEqual, type FeedEntry, observe } from 'ngrx-snap/internal';
import type { Texts } from './param';
import type { StoreParams } from './store-params';

export class HistorySteps {
  /** The store's values, without the steps that the user has made since the last URL. */
  #baseline: Texts = {};
  /** The store's values after the last change. */
  #last: Texts = {};
  readonly #params: StoreParams;
  readonly #pushed: readonly string[];

  /** `push` has the full names of the parameters whose change is a step. Needs the store's injection context. */
  constructor(store: object, params: StoreParams, push: readonly string[]) {
    this.#params = params;
    this.#pushed = push;
    if (push.length) observe(store, (entry) => this.#onChange(entry));
  }

  get hasStep(): boolean {
    const now = this.#params.inState();
    return this.#params.parts
      .flatMap(({ params }) => params.filter(({ name }) => this.#pushed.includes(name)))
      .some(({ names }) => names.some((name) => !deepEqual(now[name], this.#baseline[name])));
  }

  /** What has changed so far needs no history entry. */
  settle(): void {
    this.#last = this.#params.inState();
    this.#baseline = { ...this.#last };
  }

  #onChange({ cause }: FeedEntry): void {
    const before = this.#last;
    this.#last = this.#params.inState();
    const withoutStep = this.#params.parts.filter(
      (part) => cause.origin === 'storage' || part.isAnswered?.(),
    );
    for (const name of withoutStep.flatMap(({ params }) => params.flatMap(({ names }) => names))) {
      const hadStep = !deepEqual(before[name], this.#baseline[name]);
      if (!hadStep) this.#baseline[name] = this.#last[name];
    }
  }
}
