// All the parameters of one store: which of a URL's are ours, and how they relate to the state.
import type { UrlTree } from '@angular/router';
import { deepEqual } from 'ngrx-snap/internal';
import type { Param, Texts } from './param';
import type { Part } from './parts';

export class StoreParams {
  readonly #params: readonly Param[];
  readonly #names: readonly string[];
  readonly #pattern: readonly string[] | undefined;

  constructor(
    readonly parts: readonly Part[],
    path: string | undefined,
  ) {
    this.#params = parts.flatMap(({ params }) => params);
    this.#names = this.#params.flatMap(({ names }) => names);
    this.#pattern = path?.split('/').filter(Boolean);
  }

  /** The store's values as parameters. It is reactive. */
  inState(): Texts {
    return Object.fromEntries(
      this.parts.flatMap((part) =>
        part.read().flatMap((value, index) => Object.entries(part.params[index].write(value))),
      ),
    );
  }

  /** Our parameters in this URL, or `undefined` if it is not on the store's path. */
  inUrl(url: UrlTree): Texts | undefined {
    if (!this.#isOnPath(url)) return undefined;
    return Object.fromEntries(Object.entries(url.queryParams).filter(([name]) => this.#names.includes(name)));
  }

  /** The URL's parameters, with the store's values in place of ours. */
  mergedInto({ queryParams }: UrlTree): Texts {
    const others = Object.entries(queryParams).filter(([name]) => !this.#names.includes(name));
    return { ...Object.fromEntries(others), ...this.inState() };
  }

  hasAnyIn(texts: Texts = {}): boolean {
    return this.#params.some((param) => param.isIn(texts));
  }

  /** Whether the store is back at its declared values and these have yet to follow, as just after a logout. */
  isStaleAfterReset(texts: Texts = {}): boolean {
    const isSet = (param: Param): boolean => !deepEqual(param.read(texts), param.declared);
    return !Object.keys(this.inState()).length && this.#params.some(isSet);
  }

  #isOnPath({ root }: UrlTree): boolean {
    const pattern = this.#pattern;
    const segments = root.children['primary']?.segments ?? [];
    return (
      !pattern ||
      (pattern.length === segments.length &&
        pattern.every((part, index) => part[0] === ':' || part === segments[index].path))
    );
  }
}
