import type { Signal } from '@angular/core';

/** The names of the entity collections in a state: `'book'` for `bookEntityMap`, and `''` for `entityMap`. */
export type CollectionName<State> = State extends unknown
  ? {
      [Key in keyof State]-?: Key extends 'entityMap'
        ? ''
        : Key extends `${infer Name}EntityMap`
          ? Name
          : never;
    }[keyof State]
  : never;

/** Options of `withUndoRedo`. */
export interface UndoRedoOptions<State extends object> {
  /** Covers only these slices, and `collections`. Default: every durable slice that `withCrud` does not own. */
  pick?: readonly (keyof State)[];
  /** Slices to leave out. Default: none. */
  omit?: readonly (keyof State)[];
  /**
   * Entity collections to cover, `''` for the unnamed one. For one that belongs to `withCrud`, undo sends the
   * opposite write. Default: none.
   */
  collections?: readonly CollectionName<State>[];
  /** How many steps are kept; the oldest go first. Default: `100`. */
  maxStackSize?: number;
  /** Changes to the same slices within this many milliseconds of each other are one step. Default: `0`, off. */
  groupWithin?: number;
}

/** The signals of a history. */
export interface HistoryProps {
  canUndo: Signal<boolean>;
  canRedo: Signal<boolean>;
  /** The label of the step that `undo` would take back. A plain `patchState` has none. */
  undoLabel: Signal<string | undefined>;
  /** The label of the step that `redo` would make again. */
  redoLabel: Signal<string | undefined>;
}

/** The methods of a history. */
// Not an interface, which NgRx's dictionary of methods would refuse.
export type HistoryMethods = {
  /** Takes back the last step, if there is one. */
  undo: () => void;
  /** Makes the last undone step again, if there is one. */
  redo: () => void;
  /** Forgets all steps and leaves the state as it is. */
  clearHistory: () => void;
};

/** The options for a state whose type is not known. */
export interface HistoryOptions extends Omit<UndoRedoOptions<Record<PropertyKey, unknown>>, 'collections'> {
  collections?: readonly string[];
}
