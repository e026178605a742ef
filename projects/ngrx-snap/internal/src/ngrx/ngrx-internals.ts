// All that the library assumes of NgRx beyond its public API. `spec/ngrx-internals.spec.ts` guards it.
import type { Signal, WritableSignal } from '@angular/core';
import { getState, type SignalStoreFeature } from '@ngrx/signals';
import type { Slices } from '../values/slices';

type InnerStore = Parameters<SignalStoreFeature>[0];
type StateSignals = Record<PropertyKey, Signal<unknown>>;

let stateSourceKey: PropertyKey | undefined;

/**
 * A store's signals by slice. NgRx gives each feature its own copy of the store, and this object is what all
 * the copies share, so it serves as the store's identity.
 */
export function stateSourceOf(store: object): StateSignals {
  // NgRx does not export the symbol, so see which key `getState` asks for.
  if (!stateSourceKey) getState(new Proxy({}, { get: noteKey }) as never);
  return (store as Record<PropertyKey, StateSignals>)[stateSourceKey as PropertyKey];
}

/** Reads one slice. A `computed` over `getState` would depend on all, and so on any slice that is linked to it. */
export function readSlice(store: object, key: PropertyKey): unknown {
  return stateSourceOf(store)[key]?.();
}

function noteKey(_: object, key: PropertyKey): object {
  stateSourceKey = key;
  return {};
}

/**
 * Makes an updater that sets slices itself, in the order of their declaring. `patchState` passes over a slice that had
 * its value before the patch, so a linked slice would be left with what it recomputes from the others.
 */
export function setSlices(store: object, values: Slices): (before: Slices) => Slices {
  const signals = stateSourceOf(store) as Record<PropertyKey, WritableSignal<unknown>>;
  const keys = Reflect.ownKeys(signals).filter((key) => Object.hasOwn(values, key));

  return (before) => {
    for (const key of keys) if (signals[key]() !== values[key]) signals[key].set(values[key]);
    // `patchState` takes a `NaN` for changed, and would put it back.
    return Object.fromEntries(
      keys.filter((key) => Number.isNaN(before[key])).map((key) => [key, signals[key]()]),
    );
  };
}

type OnSlice = (key: PropertyKey, slice: Signal<unknown>) => void;

const sliceListeners = /* @__PURE__ */ new WeakMap<object, OnSlice>();

// Assigning a new property consults the prototype; reading and listing own properties does not. All stores share
// this one, because engines give objects with different prototypes different shapes, which slows NgRx down.
const SLICE_TRAP = /* @__PURE__ */ new Proxy(
  {},
  {
    set(_, key, value, source) {
      Object.defineProperty(source, key, { value, writable: true, enumerable: true, configurable: true });
      sliceListeners.get(source)?.(key, value);
      return true;
    },
  },
);

/** Calls back for each slice that a later feature declares, before any patch can reach it. One callback a store. */
export function onSliceDeclared(store: object, callback: OnSlice): void {
  sliceListeners.set(Object.setPrototypeOf(stateSourceOf(store), SLICE_TRAP), callback);
}

/** Puts `start` ahead of every `onInit` hook: the earlier ones are chained here, and later ones chain themselves. */
export function prependOnInit(store: InnerStore, start: () => void): InnerStore {
  const { onInit } = store.hooks;
  const first = (): void => {
    start();
    onInit?.();
  };
  return { ...store, hooks: { ...store.hooks, onInit: first } };
}

/** Replaces the methods that are declared so far, which `withMethods` would warn about. */
export function wrapMethods(
  store: InnerStore,
  wrap: (method: InnerStore['methods'][string], name: string) => InnerStore['methods'][string],
): InnerStore {
  const wrapped = Object.entries(store.methods).map(([name, method]) => [name, wrap(method, name)]);
  return { ...store, methods: { ...store.methods, ...Object.fromEntries(wrapped) } };
}
