import { type Outcome, ɵandThen, ɵisThenable, ɵOpenRun, ɵvalidate } from 'ngrx-snap';
import { attempt } from './attempt';
import { ANY_PARAMS, type Entry, type Request } from './entry';
import { ABORTED, SKIPPED } from './execution';
import type { Settings } from './merge-options';
import { NO_KEY, ProcessCache } from './process-cache';
import { type AnyRun, type Call, type CallMode, endedRun, type EngineHost, submitCall } from './submit-call';

/** A process without its signals: what its methods do, in plain TypeScript. */
export class ProcessEngine {
  readonly cache: ProcessCache<Call>;
  private order = 0;
  /** The calls that wait for an asynchronous `input` schema, and a promise that the last of them is through. */
  private readonly parsing = new Set<AnyRun>();
  private parsed: unknown;

  constructor(
    readonly settings: Settings,
    readonly host: EngineHost,
    onChange: (entry: Entry) => void,
  ) {
    this.cache = new ProcessCache<Call>(settings, onChange);
  }

  call(input: unknown): AnyRun {
    return this.parse(input, (key, request, mode) => submitCall(this, key, request, mode));
  }

  /** Runs these params past the cache, unless their key is busy or is not `only`. */
  refresh(input: unknown, only?: Entry): void {
    void this.parse(input, (key, request, mode) =>
      this.cache.entries.get(key)?.lane.busy || (only && only.key !== key)
        ? endedRun(this.host.name, SKIPPED)
        : submitCall(this, key, request, { ...mode, again: true }),
    );
  }

  reload(entry: Entry | undefined): AnyRun {
    if (!entry?.last) return endedRun(this.host.name, SKIPPED);
    return submitCall(this, entry.key, entry.last, { order: ++this.order, again: true });
  }

  invalidate(only?: Entry): void {
    for (const { result, active } of this.select(only)) {
      if (result) result.stale = true;
      for (const call of active) {
        if (call.outdated === undefined) continue;
        call.outdated = true;
        call.share = undefined;
      }
    }
  }

  /** `known` has the params of a key that has had no call, if they can be told from the key. */
  set(key: unknown, value: unknown, known?: Request): void {
    const { cache } = this;
    const unknown = this.settings.key ? { params: undefined, id: ANY_PARAMS } : cache.locate(undefined)[1];
    const request = cache.entries.get(key)?.last ?? known ?? unknown;
    if (!this.settings.write) cache.entries.get(key)?.lane.abort();

    const entry = cache.take(key);
    const order = ++this.order;
    if (request.id !== ANY_PARAMS) entry.last = request;
    if (key === NO_KEY) cache.follow(entry, order);
    cache.end(entry, undefined, {
      params: request.params,
      id: request.id,
      order,
      status: 'local',
      value,
      updatedAt: Date.now(),
    });
    cache.release(entry);
  }

  /** With `forget`, the entries go too, and a write that is under way is left to finish. */
  abort(only?: Entry, forget = false): void {
    const entries = this.select(only);
    if (!only) for (const run of [...this.parsing]) run.abort();
    if (forget) for (const entry of entries) this.cache.clear(entry);
    for (const entry of entries) entry.lane.abort(forget && this.settings.write);
  }

  private select(only?: Entry): Entry<Call>[] {
    return only ? [only as Entry<Call>] : [...this.cache.entries.values()];
  }

  /** Calls `next` in the order of the calls, however long each one's schema takes. */
  private parse(input: unknown, next: (key: unknown, request: Request, mode: CallMode) => AnyRun): AnyRun {
    const { settings, host, parsing } = this;
    const order = ++this.order;
    type Parsed = [key: unknown, request: Request, refusal?: Outcome<unknown>];
    const refuse = (error: unknown): Parsed => [
      NO_KEY,
      { params: input, id: ANY_PARAMS },
      { status: 'error', error },
    ];

    const parsed = attempt<Parsed>(() => {
      if (!settings.input) return this.cache.locate(input);
      const params = ɵvalidate(settings.input, input, 'invalid-input', `The input of "${host.name}"`);
      return ɵandThen(params, (valid) => this.cache.locate(valid));
    }, refuse);
    if (!ɵisThenable(parsed) && !parsing.size)
      return next(parsed[0], parsed[1], { order, refusal: parsed[2] });

    let inner: AnyRun | undefined;
    const release = host.hold();
    const run: AnyRun = new ɵOpenRun(host.name, () => {
      if (!parsing.delete(run)) return inner?.abort();
      run.settle(ABORTED);
      release();
    });
    this.parsed = Promise.all([parsed, parsing.size && this.parsed]).then(([[key, request, refusal]]) => {
      if (!parsing.delete(run)) return;
      void (inner = next(key, request, { order, refusal, run })).then(run.settle);
      release();
    });
    parsing.add(run);
    return run;
  }
}
