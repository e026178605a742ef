import type { Injector, Resource, ResourceStatus, Signal } from '@angular/core';
import type { EventCreator } from '@ngrx/signals/events';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Outcome, Run } from 'ngrx-snap';
import type { AsyncSource, RetryOptions, RunContext } from 'ngrx-snap/internal';
import type { Observable } from 'rxjs';

/** A signal, a function of signals or an observable. `undefined` means do not run. */
export type ParamsSource<Params> = (() => Params | undefined) | Observable<Params | undefined>;

/** What a call does about those before it: abort them, wait for them, run beside them, or give way to them. */
export type Concurrency = 'switch' | 'concat' | 'merge' | 'exhaust';

/** Decides whether a call runs. */
export type Condition<Params> = (params: Params) => boolean | PromiseLike<boolean>;

/** The page being shown again, the network coming back, a mutation's success, or an event. */
export type RefreshTrigger =
  | 'focus'
  | 'reconnect'
  | AnyProcess<true>
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- NgRx's own bound for any event creator
  | EventCreator<string, any>;

/** The options that reads and writes have in common, and that can be reused through `use`. */
export interface CallOptions<Params = unknown, Value = unknown, Failure = unknown> {
  /** What a call does about earlier ones for its key. Default: `'switch'` for reads, `'concat'` for writes. */
  concurrency?: Concurrency;
  /** How many keys are kept. The least recently used settled key goes first. Default: 10,000. */
  maxKeys?: number;
  /** Calls for one key within this time give way to the last one. Default: 0. */
  debounceTime?: number;
  /** Conditions that must all hold. A no gives `skipped` and changes nothing. Default: none. */
  when?: Condition<Params> | readonly Condition<Params>[];
  /** How often a failed attempt is made again. Default: 0. */
  retry?: number | RetryOptions;
  /** Aborts an attempt after this time, and fails it with code `timeout`. Default: 0, which is never. */
  timeout?: number;
  /** Keeps the last value while different params load. Default: `false`. */
  keepPrevious?: boolean;
  /** An answer that equals the value for its params leaves that in place. `true` compares by structure. Default: `false`. */
  equal?: boolean | ((old: Value, answer: Value) => boolean);
  /** Drives the store's `withCallState`, or that of the named collection. Default: `false`. */
  callState?: boolean | string;
  /** `false` keeps it out of `injectActivity` and `isBusy`. Default: `true`. */
  track?: boolean;
  /** Called before the first attempt of each run. */
  onStart?: (params: Params) => void;
  /** Called with each value that a run gives. Not called for a cached one. */
  onSuccess?: (value: Value, params: Params) => void;
  /** Called when a run has failed for good. A write that has it is not reported to `ErrorHandler`. */
  onError?: (error: Failure, params: Params) => void;
  /** Called once for each `onStart`, however the run ends. No hook runs once the store is reset or destroyed. */
  onSettled?: (outcome: Outcome<Value, Failure>, params: Params) => void;
}

/** The options that only reads have. */
export interface FreshnessOptions {
  /** For how long a value answers calls for its params without a run. Default: 0. */
  staleTime?: number;
  /** What invalidates the process. Default: nothing. */
  refreshOn?: RefreshTrigger | readonly RefreshTrigger[];
  /** Runs the last params again at this period, while the page is visible. Default: 0, which is never. */
  refreshEvery?: number;
}

/** Options to share between processes, through `use` or `provideAsyncDefaults`. */
export interface AsyncOptionSet<Params = unknown, Value = unknown, Failure = unknown>
  extends CallOptions<Params, Value, Failure>, FreshnessOptions {}

/** What a value, a promise or an observable gives. Of a union of them, it is the union. */
type Given<Answer> =
  Answer extends Observable<infer Value> ? Value : Answer extends PromiseLike<infer Value> ? Value : Answer;

/** The value of a process: what its `output` schema gives, or else what `run` does. */
export type ValueOf<Answer, Parsed> = [Parsed] extends [never] ? Given<Answer> : Parsed;

/**
 * Options of `asyncMutation`. `Answer` is what `run` returns or the value of that, `Input` what the `input` schema
 * takes, and `Parsed` what `output` gives.
 */
export interface AsyncMutationOptions<
  Params,
  Answer,
  Failure = unknown,
  Key = Params,
  Input = Params,
  Parsed = never,
> extends CallOptions<NoInfer<Params>, NoInfer<ValueOf<Answer, Parsed>>, NoInfer<Failure>> {
  /** Does the work. Put it first: TypeScript infers the other options' types from it. */
  run: (params: Params, context: RunContext) => Answer | NoInfer<AsyncSource<Answer>>;
  /** Runs whenever this changes, once the store is hydrated. Default: only when called. */
  params?: ParamsSource<NoInfer<Input>>;
  /** Gives each key its own status, value and concurrency. `true` takes the params as the key. Default: none. */
  key?: true | ((params: NoInfer<Params>) => Key);
  /** Parses the params. A mismatch fails with code `invalid-input` before `run`. Default: none. */
  input?: StandardSchemaV1<Input, Params>;
  /** Parses each answer. A mismatch fails with code `invalid-output`. Default: none. */
  output?: StandardSchemaV1<unknown, Parsed>;
  /** Gives `error()` and the outcome their type. Put it before the hooks. Default: errors stay as they are. */
  mapError?: (error: unknown, params: NoInfer<Params>) => Failure;
  /** Option sets. Their hooks, conditions and triggers add up; otherwise the later one wins. Default: none. */
  use?: readonly AsyncOptionSet<NoInfer<Params>, NoInfer<ValueOf<Answer, Parsed>>, NoInfer<Failure>>[];
  /** Names it in `settled$`, labels and errors. Default: its name in `withAsyncProcess`, else `'process'`. */
  name?: string;
  /** Needed outside an injection context. Default: the current injector. */
  injector?: Injector;
}

/** Options of `asyncProcess`. */
export interface AsyncProcessOptions<
  Params,
  Answer,
  Failure = unknown,
  Key = Params,
  Input = Params,
  Parsed = never,
>
  extends AsyncMutationOptions<Params, Answer, Failure, Key, Input, Parsed>, FreshnessOptions {}

/** The signals of a process, or of one of its keys. */
export interface ProcessSignals<Params, Value, Failure = unknown> {
  readonly status: Signal<ResourceStatus>;
  /** Never throws. Kept through a reload and a failed reload; cleared when different params start loading. */
  readonly value: Signal<Value | undefined>;
  /** `undefined` from the moment a new run starts. */
  readonly error: Signal<Failure | undefined>;
  readonly isLoading: Signal<boolean>;
  /** Whether `value()` is other than `undefined`. */
  readonly hasValue: Signal<boolean>;
  /** The params that the status is about. */
  readonly params: Signal<Params | undefined>;
  /** When the value arrived, in milliseconds since 1970. */
  readonly updatedAt: Signal<number | undefined>;
}

/** How far an upload or a download is, in bytes. */
export interface Progress {
  readonly loaded: number;
  /** `undefined` if the size is not known. */
  readonly total: number | undefined;
}

/** The members of a process, or of one of its keys. */
export interface ProcessView<Params, Value, Failure = unknown> extends ProcessSignals<
  Params,
  Value,
  Failure
> {
  /** While a `run` that returns `HttpClient` events is under way: how far its upload is, and then its download. */
  readonly progress: Signal<Progress | undefined>;
  /** Runs the last params again, past the cache. Gives `skipped` if there are none. */
  reload(): Run<Value, Failure>;
  /** Marks values stale. A process that follows params reloads, and a run in flight is followed by one more. */
  invalidate(): void;
  /** Shows a value of your own, with status `local`. Reads in flight are aborted. */
  set(value: Value): void;
  /** Aborts what is running or waiting. The status is then what it was before. */
  abort(): void;
  /** Goes back to `idle`: aborts reads and unsent writes, and forgets values. No late answer is shown. */
  reset(): void;
  /** A read-only Angular `Resource`. As with any resource, its `value()` throws while the status is `error`. */
  asResource(): Resource<Value | undefined>;
}

/** What reads and writes have in common. */
export interface Process<Params, Value, Failure = unknown, Key = Params, Input = Params> extends ProcessView<
  Params,
  Value,
  Failure
> {
  (params: Input): Run<Value, Failure>;
  /** Follows a signal or an observable until the caller's injection context or the process is destroyed. */
  connect(source: ParamsSource<Input>, options?: { injector?: Injector }): { destroy(): void };
  /** The members for one key. Safe to call in a template or a `computed`; it loads nothing. */
  select(key: Key): ProcessView<Params, Value, Failure>;
}

/** A read, as `asyncProcess` makes it. */
export interface AsyncProcess<Params, Value, Failure = unknown, Key = Params, Input = Params>
  extends Process<Params, Value, Failure, Key, Input>, AnyProcess<false> {}

/** A write, as `asyncMutation` makes it. */
export interface AsyncMutation<Params, Value, Failure = unknown, Key = Params, Input = Params>
  extends Process<Params, Value, Failure, Key, Input>, AnyProcess<true> {}

/** Any read or write. */
export interface AnyProcess<Write extends boolean = boolean> {
  /** For the library only. It may change in any release. */
  readonly ɵcontrol: { readonly write: Write };
}
