import type { WritableStateSource } from '@ngrx/signals';

/** The state of a store whose type is not known. */
export type Slices = Record<PropertyKey, unknown>;

/** A store, or the view of it that NgRx hands to a feature, whose type is not known. */
export type AnyStore = WritableStateSource<Slices> & Slices;
