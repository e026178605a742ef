import { inject, Injector } from '@angular/core';
import {
  type SignalStoreFeature,
  signalStoreFeature,
  type SignalStoreFeatureResult,
  withMethods,
  withProps,
} from '@ngrx/signals';
import { type Explained, onStart, plainFeature, registerLiveStore } from 'ngrx-snap/internal';
import type { HistoryMethods, HistoryOptions, HistoryProps, UndoRedoOptions } from './models';
import { assertOptions } from './steps/coverage';
import { createHistory } from './steps/create-history';

/**
 * Adds undo and redo for a user's changes. What a server, another tab or hydration changed meanwhile stays.
 *
 * @example
 * const NoteStore = signalStore(withState({ text: '' }), withUndoRedo({ groupWithin: 500 }));
 *
 * // <button [disabled]="!store.canUndo()" (click)="store.undo()">Undo</button>
 */
export function withUndoRedo<Input extends SignalStoreFeatureResult>(
  options?: Explained<Input, UndoRedoOptions<NoInfer<Input['state']>>>,
): SignalStoreFeature<Input, { state: {}; props: HistoryProps; methods: HistoryMethods }> {
  const settings = (options ?? {}) as HistoryOptions;

  return plainFeature((store) => {
    const history = createHistory([store], settings, inject(Injector));

    onStart(store, 'prepare', () => {
      if (typeof ngDevMode !== 'undefined' && ngDevMode) assertOptions('withUndoRedo', [store], settings);
      registerLiveStore(store);
      history.start();
    });

    return signalStoreFeature(
      withProps(() => history.props),
      withMethods(() => history.methods),
    );
  });
}
