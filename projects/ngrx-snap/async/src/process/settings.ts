import type { AsyncSource } from 'ngrx-snap/internal';
import type { AsyncOptionSet, AsyncProcessOptions, Concurrency, Condition, RefreshTrigger } from '../models';

export type AnyOptions = AsyncProcessOptions<unknown, unknown, unknown, unknown, unknown, unknown>;

/** What sets writes apart from reads. */
export interface ProcessKind {
  readonly write: boolean;
  /** Wraps what `run` returns. */
  readonly guard?: (source: AsyncSource<unknown>) => AsyncSource<unknown>;
}

/** A process's options, with those of its sets and the app's defaults folded in. */
export interface Settings extends AnyOptions, ProcessKind {
  readonly concurrency: Concurrency;
  readonly staleTime: number;
  readonly when: readonly Condition<unknown>[];
  readonly refreshOn: readonly RefreshTrigger[];
  /** Where to find the hooks, in the order of their calling. */
  readonly sets: readonly AsyncOptionSet[];
}

export function mergeOptions(
  options: AnyOptions,
  defaults: AsyncOptionSet | undefined,
  kind: ProcessKind,
): Settings {
  const sets = [...new Set([defaults ?? {}, ...(options.use ?? []), options])];
  const given = sets.flatMap(Object.entries).filter(([, value]) => value !== undefined);

  return {
    concurrency: kind.write ? 'concat' : 'switch',
    staleTime: 0,
    ...(Object.fromEntries(given) as AnyOptions),
    ...kind,
    when: sets.flatMap((set) => set.when ?? []),
    refreshOn: [...new Set(sets.flatMap((set) => set.refreshOn ?? []))],
    sets,
  };
}
