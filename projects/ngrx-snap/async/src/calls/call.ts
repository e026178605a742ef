import { untracked } from '@angular/core';
import { type Outcome, ɵisThenable, ɵOpenRun } from 'ngrx-snap';
import type { EndCall } from '../../../internal/src/work/call-tracker';
import { ANY_PARAMS, type Entry, type Request, type Result } from '../cache/entry';
import { ABORTED, type AsyncSource, Execution, type RunContext, SKIPPED, type Work } from '../../../internal/src/work/execution';
import type { ProcessEngine } from '../process/process-engine';
import { startTimer, type Timer } from '../../../internal/src/work/start-timer';

export type AnyRun = ɵOpenRun<unknown>;

/** What the conditions and the `input` schema say: nothing against the call, `skipped`, or an error. */
export type Verdict = Outcome<unknown> | undefined;

/**
 * One call on its way: it waits for its verdict and the debounce, is admitted by the lane of its key, starts and
 * ends. It is one object, because the time that many calls at once take goes to collecting what they allocate.
 */
export class Call implements Work<unknown> {
  /** It runs or is queued, and counts as loading. */
  admitted = false;
  /** An equal call may wait for this one instead of running. */
  joinable = false;
  /** The process was invalidated after the attempt was made. */
  outdated = false;
  execution?: Execution<unknown>;

  readonly #engine: ProcessEngine;
  readonly #entry: Entry;
  /** It goes past the cache, the debounce and runs in flight, and does not count as the last call. */
  readonly #again: boolean;
  readonly #session: number;
  /** One for each caller who still waits. */
  #runs!: AnyRun[];
  #outerRun?: AnyRun;
  #leader?: Call;
  #refusal: Verdict;
  #startedAt?: number;
  #ended = false;
  #timer?: Timer;
  #release?: () => void;
  #endWork?: EndCall;
  #endCallState?: (outcome: Outcome<unknown>) => void;

  constructor(
    engine: ProcessEngine,
    entry: Entry,
    readonly request: Request,
    /** Its place among the calls of the process. */
    public order: number,
    again: boolean,
  ) {
    this.#engine = engine;
    this.#entry = entry;
    this.#again = again;
    this.#session = engine.host.session;
  }

  get name(): string {
    return this.#engine.host.name;
  }

  get started(): boolean {
    return this.#startedAt !== undefined;
  }

  equals(other: Call): boolean {
    return Object.is(this.request.id, other.request.id);
  }

  isCached(): boolean {
    return !this.#again && !this.#refusal && this.#entry.isFresh(this.request);
  }

  /** Starts before it returns, unless something makes it wait. `outerRun` is what the caller holds instead. */
  submit(verdict: Verdict | PromiseLike<Verdict>, outerRun?: AnyRun): AnyRun {
    const run: AnyRun = new ɵOpenRun(this.name, () => untracked(() => (this.#leader ?? this).#leave(run)));
    this.#runs = [run];
    this.#outerRun = outerRun;
    this.#entry.add(this);
    if (ɵisThenable(verdict)) {
      this.#release = this.#engine.host.hold();
      verdict.then((known) => this.#debounce(known));
    } else {
      this.#debounce(verdict);
    }
    return run;
  }

  /** Hands its caller over to an equal call, which thereby becomes the last. */
  join(leader: Call): void {
    this.#leader = leader;
    leader.#runs.push(...this.#runs);
    leader.order = Math.max(leader.order, this.order);
    this.#leaveLane();
    this.#follow();
    this.#engine.cache.promote(this.#entry, leader);
    this.#release?.();
  }

  begin(cached: boolean): void {
    const { cache, host } = this.#engine;
    if (cached) return this.end(cache.hit(this.#entry, this.request, this.order));
    this.#follow();
    if (this.#refusal) return this.end(this.#refusal);

    this.admitted = true;
    cache.begin(this.#entry, this);
    this.#endWork = host.beginWork();
    this.#endCallState = host.beginCallState();
    // A watcher of the call state has aborted it.
    if (this.#ended) this.#endCallState?.(ABORTED);
  }

  start(): void {
    if (this.#ended) return;
    const { host, settings } = this.#engine;
    this.#startedAt = Date.now();
    host.tell(this.#session, this.request.params);
    if (this.#ended) return;
    this.execution = new Execution(this, settings);
    this.execution.start();
  }

  run(context: RunContext): AsyncSource<unknown> {
    const { host, settings } = this.#engine;
    this.outdated = false;
    this.joinable = !settings.write;
    return host.run(this.request.params, context);
  }

  onOutcome(outcome: Outcome<unknown>): void {
    if (this.execution?.sending) this.#entry.streams = [...this.#entry.streams, this];
    // A source may answer from within someone's effect.
    untracked(() => this.end(outcome));
  }

  onLater(outcome: Outcome<unknown> | undefined): void {
    const { host, settings } = this.#engine;
    if (outcome?.status !== 'success') this.cancel();
    if (!outcome) return;

    untracked(() => {
      this.outdated = false;
      // A cache hit moves the result up in the order, and this stream still feeds it.
      if (!settings.write) this.order = Math.max(this.order, this.#entry.valueFor(this.request)?.order ?? 0);
      const shown = this.#show(outcome);
      if (shown.status === 'error' && host.isUnheard(this.#session)) host.report(shown.error);
      host.tell(this.#session, this.request.params, shown);
    });
  }

  /** Aborts it, or closes its stream if it has answered. */
  cancel(): void {
    if (!this.#ended) return this.end(ABORTED);
    this.#entry.streams = this.#entry.streams.filter((other) => other !== this);
    this.execution?.abort();
  }

  end(outcome: Outcome<unknown>): void {
    if (this.#ended) return;
    this.#leaveLane();
    if (outcome === ABORTED) this.execution?.abort();
    if (this.admitted || outcome.status === 'error') outcome = this.#conclude(outcome);
    this.#release?.();
    for (const run of this.#runs) run.settle(outcome);
    this.#entry.advance();
    this.#engine.cache.release(this.#entry);
  }

  #debounce(verdict: Verdict): void {
    if (this.#ended || verdict === SKIPPED) return this.end(SKIPPED);
    const { host, settings } = this.#engine;
    const { write, debounceTime } = settings;
    const entry = this.#entry;
    this.#refusal = verdict;
    this.joinable = !write && !verdict;

    // A refused write must not take the place of a valid one that is waiting.
    if (debounceTime && !this.#again && !(write && verdict)) {
      if (!this.isCached()) {
        this.#release ??= host.hold();
        this.#timer = startTimer(() => this.#entry.admit(this), debounceTime);
      }
      for (const older of entry.before(this)) if (!older.admitted) older.cancel();
    }
    if (this.#timer === undefined && !this.#ended) entry.admit(this);
  }

  /** One caller gives up. The call goes on if another still waits for it. */
  #leave(run: AnyRun): void {
    if (this.#ended) return;
    if (this.#runs.every((other) => other === run)) return this.end(ABORTED);
    this.#runs = this.#runs.filter((other) => other !== run);
    run.settle(ABORTED);
  }

  #leaveLane(): void {
    this.#ended = true;
    clearTimeout(this.#timer);
    this.#entry.remove(this);
  }

  #follow(): void {
    const { cache } = this.#engine;
    if (!this.#again || !cache.current) cache.follow(this.#entry, this.order);
  }

  /** Shows the outcome of a call that was admitted or refused, and tells the app of it. */
  #conclude(raw: Outcome<unknown>): Outcome<unknown> {
    const engine = this.#engine;
    const entry = this.#entry;
    const { host, settings } = engine;
    const endWork = this.#endWork ?? host.beginWork();
    const endCallState = this.admitted ? this.#endCallState : host.beginCallState();
    const unheard = host.isUnheard(this.#session);
    const outcome = this.#show(raw, this.admitted ? this : undefined);
    const answered = outcome.status === 'success' || outcome.status === 'error';
    // The app must not look stable between this run and the one that follows it.
    const release = this.outdated && answered && !settings.write && host.hold();

    endCallState?.(this.#session === host.session ? outcome : ABORTED);
    if (this.started || answered)
      host.tell(this.#session, this.request.params, outcome, true, this.#startedAt);
    endWork(outcome, unheard ? (this.#outerRun ?? this.#runs[0]) : undefined);
    if (release) {
      if (!entry.busy && !entry.removed && entry.result?.stale) void engine.reload(entry);
      release();
    }
    return outcome;
  }

  /** Gives the outcome back with its error mapped. */
  #show(outcome: Outcome<unknown>, ended?: Call): Outcome<unknown> {
    const { request, order } = this;
    const { cache, host } = this.#engine;
    let result: Result | undefined;
    if (outcome.status === 'success') {
      const { value } = outcome;
      result = { request, order, status: 'resolved', value, updatedAt: Date.now(), stale: this.outdated };
    } else if (outcome.status === 'error') {
      const error = host.mapError(outcome.error, request.params);
      const kept = request.id === ANY_PARAMS ? undefined : this.#entry.valueFor(request);
      outcome = { status: 'error', error };
      result = { ...kept, request, order, status: 'error', error, stale: true };
    }
    cache.end(this.#entry, ended, result);
    return outcome;
  }
}
