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
  const { write } = settings;
  if (host.destroyed && !write) return endedRun(host.name, ABORTED);

  const allowed =
    !!mode.refusal ||
    attempt(
      () => allHold(settings.when, params),
      (error) => !!(mode.refusal = { status: 'error', error }),
    );
  if (!allowed) return endedRun(host.name, SKIPPED);

  const entry = cache.take(key);
  const share = write || mode.refusal ? undefined : id;
  if (mode.again) for (const other of entry.active) other.share = undefined;

  const fresh = (): Result | undefined => {
    const result = write || mode.again ? undefined : entry.valueFor({ params, id });
    // A server's clock may be ahead of this one.
    const young = result?.transferred || Math.abs(Date.now() - (result?.updatedAt ?? 0)) < settings.staleTime;
    return young && !result?.stale ? result : undefined;
  };
  const follow = (): void => {
    if (!mode.again || !cache.current) cache.follow(entry, call.order);
  };
  const show = (outcome: Outcome<unknown>, order = call.order): Outcome<unknown> => {
    let result: Result | undefined;
    if (outcome.status === 'success') {
      result = {
        params,
        id,
        order,
        status: 'resolved',
        value: outcome.value,
        updatedAt: Date.now(),
        stale: call.outdated,
      };
    } else if (outcome.status === 'error') {
      outcome = { status: 'error', error: host.mapError(outcome.error, params) };
      const kept = id === ANY_PARAMS ? undefined : entry.valueFor(call);
      result = { ...kept, params, id, order, status: 'error', error: outcome.error, stale: true };
    }
    cache.end(entry, call, result);
    return outcome;
  };

  // A refused write must not take the place of a valid one that is waiting.
  const debounces = settings.debounceTime && !mode.again && !(write && mode.refusal);
  const debounceTime = debounces ? (fresh() ? 0 : settings.debounceTime) : undefined;
  const release = debounceTime || ɵisThenable(allowed) ? host.hold() : undefined;
  let report: CallReport | undefined;
  let hit: Result | undefined;

  const call: Call = {
    name: host.name,
    params,
    id,
    order: mode.order,
    share,
    allowed,
    debounceTime,
    run: (context) => {
      call.outdated = false;
      call.share = share;
      return runChecked(settings, host.name, params, context);
    },
    cached: () => mode.refusal ?? ((hit = fresh()) && { status: 'success', value: hit.value }),
    onJoin: (leader) => {
      cache.end(entry, leader);
      leader.order = Math.max(leader.order, call.order);
      follow();
      cache.begin(entry, leader);
      release?.();
    },
    onAdmit: () => {
      report = host.begin(params);
      follow();
      cache.begin(entry, call);
    },
    onStart: () => report?.start(),
    onEnd: (outcome, run) => {
      if (hit) {
        follow();
        entry.last = { params, id };
        cache.end(entry, call, { ...hit, params, id, order: call.order, transferred: false });
      } else if (report || outcome.status === 'error') {
        if (!report) follow();
        report ??= host.begin(params);
        outcome = show(outcome);
        const answered = outcome.status === 'success' || outcome.status === 'error';
        const again = call.outdated && answered && !write && host.hold();
        call.share = share;
        report.end(outcome, mode.run ?? run);
        if (again) {
          if (!entry.lane.busy && !entry.removed && entry.result?.stale) void engine.reload(entry);
          again();
        }
      }
      release?.();
      return outcome;
    },
    onLater: (outcome) => {
      call.outdated = false;
      // A cache hit moves the result up in the order, and this stream still feeds it.
      const feeds = write ? undefined : entry.valueFor(call);
      report?.later(show(outcome, Math.max(call.order, feeds?.order ?? 0)));
    },
  };
  return entry.lane.submit(call);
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
