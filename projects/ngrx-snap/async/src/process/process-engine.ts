// A process without its signals: what its methods do. `createProcess` and `ProcessViews` call it.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Outcome, Run } from 'ngrx-snap';
import { ABORTED, andThen, isThenable, OpenRun, SKIPPED, validate } from 'ngrx-snap/internal';
import type { Entry } from '../cache/entry';
import { ProcessCache } from '../cache/process-cache';
import { attempt } from '../calls/attempt';
import { type AnyRun, Call, type CallOwner, type Verdict } from '../calls/call';
import type { ProcessHost } from '../calls/process-host';
import { ANY_PARAMS, type CallRequest, NO_KEY } from '../calls/request';
import { succeededRun } from '../calls/succeeded-run';
import type { Settings } from './settings';

type KeyFilter = (key: unknown) => boolean;

const ANY_KEY: KeyFilter = () => true;

export class ProcessEngine implements CallOwner {
  readonly cache: ProcessCache;
  #order = 0;
  /** The calls that wait for an asynchronous `input` schema, and a promise that the last of them is through. */
  readonly #parsing = new Set<AnyRun>();
  #parsed: unknown;

  constructor(
    readonly settings: Settings,
    readonly host: ProcessHost,
    onChange: (entry: Entry) => void,
  ) {
    this.cache = new ProcessCache(settings, onChange);
  }

  /** With `refreshes`, the call goes past the cache, and is made only if that says yes to its key. */
  call(input: unknown, refreshes?: KeyFilter): Run<unknown> {
    this.host.sessions?.catchUp();
    const order = ++this.#order;
    if (this.settings.input) return this.#parse(input, order, refreshes);
    return this.#submit(this.#locate(input), order, refreshes);
  }

  /** Runs these params past the cache, unless their key is busy or is not `only`. */
  refresh(input: unknown, only?: Entry): void {
    void this.call(input, (key) => !this.cache.entries.get(key)?.busy && (!only || only.key === key));
  }

  reload(entry: Entry | undefined): Run<unknown> {
    this.host.sessions?.catchUp();
    if (!entry?.last || entry.removed) return this.#ended(SKIPPED);
    const order = ++this.#order;
    return this.#submit(entry.last, order, ANY_KEY);
  }

  invalidate(only?: Entry): void {
    for (const entry of this.#select(only)) this.cache.invalidate(entry);
  }

  /** `known` has the params of a key that has had no call, if they can be told from the key. */
  set(key: unknown, value: unknown, known?: CallRequest): void {
    const { cache, settings, host } = this;
    host.sessions?.catchUp();
    const unknown = settings.key ? { key, params: undefined, id: ANY_PARAMS } : cache.locate(undefined);
    const request = cache.entries.get(key)?.last ?? known ?? unknown;
    if (!settings.write) cache.entries.get(key)?.abort();

    const entry = cache.take(key);
    const order = ++this.#order;
    if (request.id !== ANY_PARAMS) entry.last = request;
    if (key === NO_KEY) cache.follow(entry, order);
    cache.end(entry, undefined, { request, order, status: 'local', value, updatedAt: Date.now() });
    cache.release(entry);
  }

  abort(only?: Entry): void {
    const entries = this.#select(only);
    if (!only) this.#abortParsing();
    for (const entry of entries) entry.abort();
  }

  /** Forgets the entries and aborts their calls. A write that is on its way is left to finish. */
  reset(only?: Entry): void {
    const entries = this.#select(only);
    if (!only) this.#abortParsing();
    for (const entry of entries) this.cache.clear(entry);
    for (const entry of entries) entry.abandon();
  }

  /** Like `reset`, except that writes are still sent. */
  forget(): void {
    if (!this.settings.write) return this.reset();
    for (const entry of this.#select(undefined)) this.cache.clear(entry);
  }

  #abortParsing(): void {
    for (const run of [...this.#parsing]) run.abort();
  }

  #select(only?: Entry): Entry[] {
    return only ? [only] : [...this.cache.entries.values()];
  }

  #ended(outcome: Outcome<unknown>): AnyRun {
    const run = new OpenRun(this.host.name, () => undefined);
    run.settle(outcome);
    return run;
  }

  #submit(request: CallRequest, order: number, refreshes?: KeyFilter, outerRun?: AnyRun): Run<unknown> {
    const { settings, host, cache } = this;
    if (!settings.write && host.destroyed) return this.#ended(ABORTED);
    if (refreshes && !refreshes(request.key)) return this.#ended(SKIPPED);
    const verdict =
      request.refusal ?? (settings.when.length ? judge(settings.when, request.params) : undefined);
    if (verdict === SKIPPED) return this.#ended(SKIPPED);

    // With nothing to wait for or to supersede, a cache hit needs no place in the queue.
    const known = cache.entries.get(request.key);
    if (!refreshes && !verdict && known?.idle && known.isFresh(request))
      return succeededRun(cache.hit(known, request, order));

    const entry = cache.take(request.key);
    if (refreshes) for (const other of entry.calls) other.shareable = false;
    return new Call(this, entry, { request, order, isRefresh: !!refreshes }).submit(verdict, outerRun);
  }

  #locate(params: unknown): CallRequest {
    try {
      return this.cache.locate(params);
    } catch (error) {
      return refuse(params, error);
    }
  }

  /** Submits calls in their order, however long each one's schema takes. */
  #parse(input: unknown, order: number, refreshes?: KeyFilter): Run<unknown> {
    const { settings, host } = this;
    const parsing = this.#parsing;
    const subject = `The input of "${host.name}"`;
    const parsed = attempt(
      () =>
        andThen(validate(settings.input as StandardSchemaV1, input, 'invalid-input', subject), (params) =>
          this.#locate(params),
        ),
      (error) => refuse(input, error),
    );
    if (!isThenable(parsed) && !parsing.size) return this.#submit(parsed, order, refreshes);

    const release = host.hold();
    let inner: Run<unknown> | undefined;
    const run: AnyRun = new OpenRun(host.name, () => {
      if (!parsing.delete(run)) return inner?.abort();
      run.settle(ABORTED);
      release();
      endWrite?.();
    });
    const endWrite = settings.write ? host.trackWrite({ run, drop: run.abort }) : undefined;
    this.#parsed = Promise.all([parsed, parsing.size && this.#parsed]).then(([request]) => {
      host.sessions?.catchUp();
      if (!parsing.delete(run)) return;
      inner = this.#submit(request, order, refreshes, run);
      void inner.then(run.settle);
      release();
      endWrite?.();
    });
    parsing.add(run);
    return run;
  }
}

function refuse(params: unknown, error: unknown): CallRequest {
  return { key: NO_KEY, params, id: ANY_PARAMS, refusal: { status: 'error', error } };
}

/** Asks one after another, so that a dialog is not opened for a call that an earlier condition refuses. */
function judge(conditions: Settings['when'], params: unknown): Verdict | PromiseLike<Verdict> {
  return attempt(
    () =>
      conditions.reduce<Verdict | PromiseLike<Verdict>>(
        (soFar, condition) =>
          andThen(soFar, (no) => no ?? andThen(condition(params), (yes) => (yes ? undefined : SKIPPED))),
        undefined,
      ),
    (error): Verdict => ({ status: 'error', error }),
  );
}
