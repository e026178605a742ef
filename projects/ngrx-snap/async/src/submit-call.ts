import { type Outcome, ɵandThen, ɵisThenable, ɵOpenRun, ɵvalidate } from 'ngrx-snap';
import { concatMap, isObservable, of } from 'rxjs';
import { attempt } from './attempt';
import { ANY_PARAMS, type Entry, type Ordered, type Request, type Result } from './entry';
import { ABORTED, type AsyncSource, type RunContext, SKIPPED } from './execution';
import type { Task } from './lane';
import type { Settings } from './merge-options';
import type { ProcessCache } from './process-cache';

export type AnyRun = ɵOpenRun<unknown>;

/** Tells the world outside of one call: activity, call state and hooks. None of its methods throws. */
export interface CallReport {
  start(): void;
  /** An observable's later value or late error. */
  later(outcome: Outcome<unknown>): void;
  end(outcome: Outcome<unknown>, run: AnyRun): void;
}

/** What the engine needs of Angular. */
export interface EngineHost {
  readonly name: string;
  readonly destroyed: boolean;
  /** Keeps the app from being stable while a call waits to be admitted. */
  hold(): () => void;
  begin(params: unknown): CallReport;
  mapError(error: unknown, params: unknown): unknown;
}

export interface Call extends Ordered, Task<unknown> {
  /** Its attempt has been made, and the process was invalidated since. `undefined` before the first attempt. */
  outdated?: boolean;
}

export interface CallMode {
  readonly order: number;
  /** Past the cache, the debounce and runs in flight; and it does not count as the last call. */
  readonly again?: boolean;
  /** The call fails with this, without a run. */
  refusal?: Outcome<unknown>;
  /** What the caller holds, if that is not the lane's run. */
  readonly run?: AnyRun;
}

/** The parts of a process that each of its calls uses. */
export interface CallContext {
  readonly settings: Settings;
  readonly host: EngineHost;
  readonly cache: ProcessCache<Call>;
  reload(entry: Entry): unknown;
}

/** Takes one call through its conditions and the cache to the lane of its key, and shows what becomes of it. */
export function submitCall(
  engine: CallContext,
  key: unknown,
  { params, id }: Request,
  mode: CallMode,
): AnyRun {
  const { settings, host, cache } = engine;
  if (host.destroyed && !settings.write) return endedRun(host.name, ABORTED);

  const allowed =
    !!mode.refusal ||
    attempt(
      () => allHold(settings.when, params),
      (error) => !!(mode.refusal = { status: 'error', error }),
    );
  if (!allowed) return endedRun(host.name, SKIPPED);

  const entry = cache.take(key);
  if (mode.again) for (const other of entry.active) other.share = undefined;
  return entry.lane.submit(new ProcessCall(engine, entry, params, id, mode, allowed));
}

/** A class, because a set of closures for each call would cost more than the rest of it. */
class ProcessCall implements Call {
  readonly name: string;
  readonly debounceTime?: number;
  order: number;
  share: unknown;
  outdated?: boolean;
  private readonly release?: () => void;
  private report?: CallReport;
  private hit?: Result;

  constructor(
    private readonly engine: CallContext,
    private readonly entry: Entry<Call>,
    readonly params: unknown,
    readonly id: unknown,
    private readonly mode: CallMode,
    readonly allowed: boolean | PromiseLike<boolean>,
  ) {
    const { settings, host } = engine;
    this.name = host.name;
    this.order = mode.order;
    this.openToShare();
    // A refused write must not take the place of a valid one that is waiting.
    if (settings.debounceTime && !mode.again && !(settings.write && mode.refusal)) {
      this.debounceTime = this.fresh() ? 0 : settings.debounceTime;
    }
    if (this.debounceTime || ɵisThenable(allowed)) this.release = host.hold();
  }

  run(context: RunContext): AsyncSource<unknown> {
    this.outdated = false;
    this.openToShare();
    return runChecked(this.engine.settings, this.name, this.params, context);
  }

  cached(): Outcome<unknown> | undefined {
    return this.mode.refusal ?? ((this.hit = this.fresh()) && { status: 'success', value: this.hit.value });
  }

  onJoin(leader: Call): void {
    const { cache } = this.engine;
    cache.end(this.entry, leader);
    leader.order = Math.max(leader.order, this.order);
    this.follow();
    cache.begin(this.entry, leader);
    this.release?.();
  }

  onAdmit(): void {
    this.report = this.engine.host.begin(this.params);
    this.follow();
    this.engine.cache.begin(this.entry, this);
  }

  onStart(): void {
    this.report?.start();
  }

  onEnd(outcome: Outcome<unknown>, run: AnyRun): Outcome<unknown> {
    const { engine, entry, hit, params, id, order } = this;
    const { settings, host, cache } = engine;
    if (hit) {
      const { status, value, updatedAt } = hit;
      this.follow();
      entry.last = { params, id };
      cache.end(entry, this, { params, id, order, status, value, updatedAt });
    } else if (this.report || outcome.status === 'error') {
      if (!this.report) this.follow();
      this.report ??= host.begin(params);
      outcome = this.show(outcome, order);
      const answered = outcome.status === 'success' || outcome.status === 'error';
      // The app must not look stable between this run and the one that follows it.
      const release = this.outdated && answered && !settings.write && host.hold();
      this.openToShare();
      this.report.end(outcome, this.mode.run ?? run);
      if (release) {
        if (!entry.lane.busy && !entry.removed && entry.result?.stale) void engine.reload(entry);
        release();
      }
    }
    this.release?.();
    return outcome;
  }

  onLater(outcome: Outcome<unknown>): void {
    this.outdated = false;
    // A cache hit moves the result up in the order, and this stream still feeds it.
    const feeds = this.engine.settings.write ? undefined : this.entry.valueFor(this);
    this.report?.later(this.show(outcome, Math.max(this.order, feeds?.order ?? 0)));
  }

  private openToShare(): void {
    if (!this.engine.settings.write && !this.mode.refusal) this.share = this.id;
  }

  private fresh(): Result | undefined {
    const { write, staleTime } = this.engine.settings;
    const result = write || this.mode.again ? undefined : this.entry.valueFor(this);
    if (!result || result.stale) return undefined;
    // A server's clock may be ahead of this one.
    return result.transferred || Math.abs(Date.now() - (result.updatedAt ?? 0)) < staleTime
      ? result
      : undefined;
  }

  private follow(): void {
    const { cache } = this.engine;
    if (!this.mode.again || !cache.current) cache.follow(this.entry, this.order);
  }

  /** Gives the outcome back with its error mapped. */
  private show(outcome: Outcome<unknown>, order: number): Outcome<unknown> {
    const { engine, entry, params, id } = this;
    let result: Result | undefined;
    if (outcome.status === 'success') {
      const { value } = outcome;
      result = { params, id, order, status: 'resolved', value, updatedAt: Date.now(), stale: this.outdated };
    } else if (outcome.status === 'error') {
      outcome = { status: 'error', error: engine.host.mapError(outcome.error, params) };
      const kept = id === ANY_PARAMS ? undefined : entry.valueFor(this);
      result = { ...kept, params, id, order, status: 'error', error: outcome.error, stale: true };
    }
    engine.cache.end(entry, this, result);
    return outcome;
  }
}

/** A run that has its outcome from the start. */
export function endedRun(name: string, outcome: Outcome<unknown>): AnyRun {
  const run = new ɵOpenRun(name, () => undefined);
  run.settle(outcome);
  return run;
}

function runChecked(
  { run, output }: Settings,
  name: string,
  params: unknown,
  context: RunContext,
): AsyncSource<unknown> {
  const source = run(params, context);
  if (!output) return source;

  const check = (value: unknown): unknown =>
    ɵvalidate(output, value, 'invalid-output', `The answer to "${name}"`);
  if (!isObservable(source)) return ɵandThen(source, check);
  return source.pipe(
    concatMap((value) => {
      const checked = check(value);
      return ɵisThenable(checked) ? checked : of(checked);
    }),
  );
}

/** Asks one after another, so that a dialog is not opened for a call that an earlier condition refuses. */
function allHold(conditions: Settings['when'], params: unknown): boolean | PromiseLike<boolean> {
  return conditions.reduce<boolean | PromiseLike<boolean>>(
    (soFar, condition) => ɵandThen(soFar, (holds) => holds && ɵandThen(condition(params), Boolean)),
    true,
  );
}
