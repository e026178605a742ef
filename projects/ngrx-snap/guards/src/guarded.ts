import type { StandardSchemaV1 } from '@standard-schema/spec';

/** The rules of a guarded slice. A write meets them in this order. */
export interface GuardedOptions<T> {
  /** Gives the value to write; `current` refuses the write. Default: `next`. */
  guard?: (next: NoInfer<T>, current: NoInfer<T>) => NoInfer<T>;
  /**
   * A synchronous Standard Schema. The slice takes what it parses the value to, or stays as it is if the value
   * fails. The initial value always passes. Default: none.
   */
  schema?: StandardSchemaV1<unknown, T>;
  /** The slice keeps its value when the new one is equal to it. Default: `Object.is`. */
  equal?: (a: NoInfer<T>, b: NoInfer<T>) => boolean;
}

/** A slice for `withGuardedState`, as `guarded` describes it. */
export interface Guarded<T> {
  readonly initial: T;
  readonly options: GuardedOptions<T>;
}

/**
 * Describes a slice of `withGuardedState`. The initial value is taken as it is, so a field can start empty.
 *
 * @example
 * withGuardedState({ ean: guarded('', { schema: Ean }) });
 */
export function guarded<T>(initial: T, options: GuardedOptions<T>): Guarded<T> {
  return { initial, options };
}
