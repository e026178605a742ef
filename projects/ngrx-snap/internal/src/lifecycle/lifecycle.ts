// Starts a store's features in phases, whatever their order. Features with such steps use `snapFeature`.
import { DestroyRef, inject, Injector, runInInjectionContext } from '@angular/core';
import { type SignalStoreFeature, withFeature } from '@ngrx/signals';
import { prependOnInit } from '../ngrx/ngrx-internals';
import { perStore } from '../ngrx/per-store';
import type { AnyStore } from '../values/slices';

/** A store starts in this order, whatever the order of its features, and then runs its `onInit` hooks. */
const PHASES = ['prepare', 'transfer', 'hydrate', 'listen', 'run'] as const;

interface Lifecycle {
  injector?: Injector;
  destroyRef?: DestroyRef;
  steps: [phase: (typeof PHASES)[number], step: () => void][];
}

const lifecycleOf = /* @__PURE__ */ perStore((): Lifecycle => ({ steps: [] }));

/**
 * Builds a feature that takes part in the store's start. `build` runs once for each store instance, in its
 * injection context, and may return a further feature that adds members. The caller's signature gives the types.
 */
export function snapFeature(build: (store: AnyStore) => SignalStoreFeature<never> | void): never {
  const feature: SignalStoreFeature = (inner) => {
    const lifecycle = lifecycleOf(inner);
    const injector = inject(Injector);
    lifecycle.injector = injector;
    lifecycle.destroyRef = inject(DestroyRef);

    const start = (): void => {
      const steps = lifecycle.steps.splice(0);
      for (const phase of PHASES) for (const [at, step] of steps) if (at === phase) step();
    };
    const addMembers = withFeature(
      (store) => (build(store as AnyStore) ?? ((same) => same)) as SignalStoreFeature,
    );
    return prependOnInit(addMembers(inner), () => runInInjectionContext(injector, start));
  };
  return feature as never;
}

/** Runs `step` in the store's injection context once all its slices are declared. Call it from `snapFeature`. */
export function onStart(store: object, phase: (typeof PHASES)[number], step: () => void): void {
  lifecycleOf(store).steps.push([phase, step]);
}

/** The injector that created the store, if it has a feature built with `snapFeature`. */
export function injectorOf(store: object): Injector | undefined {
  return lifecycleOf(store).injector;
}

/** Whether the store's injector is destroyed or being destroyed. It can no longer be asked for anything then. */
export function isDestroyed(store: object): boolean {
  return !!lifecycleOf(store).destroyRef?.destroyed;
}
