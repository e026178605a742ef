import type { ResourceStatus, Signal } from '@angular/core';
import type { ProcessSignals } from 'ngrx-snap/async';

/** The names of the members that can be mirrored: signals and async processes. */
export type MirrorableKey<Source> = {
  [K in keyof Source]: Source[K] extends Signal<unknown> | ProcessSignals<unknown, unknown> ? K : never;
}[keyof Source] &
  string;

/** An async process as a mirror shows it: its signals, and those of each key. */
export interface MirroredProcess<Params, Value, Failure = unknown, Key = Params> extends ProcessSignals<
  Params,
  Value,
  Failure
> {
  select(key: Key): ProcessSignals<Params, Value, Failure>;
}

/** A member as a mirror shows it. A slice keeps its nested signals; a writable signal becomes read-only. */
export type Mirrored<Member> =
  Member extends ProcessSignals<infer Params, infer Value, infer Failure>
    ? MirroredProcess<
        Params,
        Value,
        Failure,
        Member extends { select(key: infer Key): unknown } ? Key : never
      >
    : Member extends { asReadonly(): infer ReadOnly }
      ? ReadOnly
      : Member;

/** What `withMirrorKeyed` holds for one key. */
export interface KeyedMirrorEntry<Value, Failure = unknown> {
  readonly value: Signal<Value | undefined>;
  /** `idle` for a key that has not been seen. */
  readonly status: Signal<ResourceStatus>;
  readonly error: Signal<Failure | undefined>;
  readonly isLoading: Signal<boolean>;
}

/** The member that `withMirrorKeyed` adds. */
export interface KeyedMirror<Key, Value, Failure = unknown> {
  /** Safe to call in a template or a `computed`. */
  select(key: Key): KeyedMirrorEntry<Value, Failure>;
  /** The values that it holds; the one that passed through last is at the end. */
  readonly values: Signal<Value[]>;
  evict(key: Key): void;
  clear(): void;
}
