import type { Kind } from 'ngrx-snap/internal';

/** What differs between two values: enough to get the old one from the new one, or from a later one. */
export type Delta = Replacement | Rearrangement;

export type SliceDeltas = readonly { readonly key: PropertyKey; readonly delta: Delta }[];

export interface Replacement {
  readonly kind?: undefined;
  readonly before: unknown;
  readonly after: unknown;
}

/** The changes within an object, map, array or set. */
export interface Rearrangement {
  readonly kind: Kind;
  /** The new value's id. The delta does not apply to another entity. */
  readonly id: unknown;
  /** The new value's number of parts. */
  readonly size: number;
  /** The old value if it is small, so that undo gives back the very object. */
  readonly before: unknown;
  readonly touched: readonly Touched[];
  readonly gaps: readonly Gap[];
  /** For each item that undo would put back, how many of its like the new value has. More came from others. */
  readonly counts: ReadonlyMap<unknown, number> | undefined;
}

/** A part of the new value that was added, or else edited, moved or both. */
export interface Touched {
  readonly key: unknown;
  readonly index: number;
  readonly added?: { readonly value: unknown };
  readonly delta?: Delta;
  readonly moved?: boolean;
  /** The keys of the items around an edited one that has no id. While they stand, so does its place. */
  readonly neighbours?: readonly (readonly [index: number, key: unknown])[];
}

/** Adjacent parts of the old value that were removed or moved away. */
export interface Gap {
  /** How many of the parts that stayed come before it. */
  readonly index: number;
  /** The keys of the parts that stayed on either side, if any did. */
  readonly previous?: { readonly key: unknown };
  next?: { readonly key: unknown };
  readonly parts: (Removed | Touched)[];
}

export interface Removed {
  readonly key: unknown;
  readonly value: unknown;
}
