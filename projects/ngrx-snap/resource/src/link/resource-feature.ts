// Turns what a factory returns into a store's slices, signals and methods.
// `withResource` and `withEntityResources` are this with their types.
import { computed, isSignal, type Signal, untracked, type WritableSignal } from '@angular/core';
import {
  deepComputed,
  type SignalStoreFeature,
  signalStoreFeature,
  withLinkedState,
  withMethods,
  withProps,
} from '@ngrx/signals';
import {
  collectionKey,
  declaredState,
  onStart,
  rolesOf,
  snapFeature,
  SnapError,
  userDataOf,
} from 'ngrx-snap/internal';
import type { ResourceFeatureOptions, ResourceSource } from '../models';
import { followLoads } from './follow-loads';
import { followUser } from './follow-user';
import { LinkedResource } from './linked-resource';
import { snapshotOf } from './snapshot';

/** Further members that follow a resource's value, under the names that they have for an unnamed resource. */
export interface DerivedMembers {
  readonly slices: Record<string, WritableSignal<unknown>>;
  readonly props: Record<string, Signal<unknown>>;
}

interface Settings extends ResourceFeatureOptions {
  /** The public name, for error messages. */
  readonly feature: string;
  readonly derive?: (value: Signal<unknown>) => DerivedMembers;
}

export function resourceFeature(factory: (store: never) => object, settings: Settings): unknown {
  return snapFeature((store) => {
    const made = factory(store as never);
    const resources = isResource(made) ? { '': made } : made;
    if (typeof ngDevMode !== 'undefined' && ngDevMode) assertArguments(resources, settings);

    return ((start) =>
      Object.entries(resources).reduce(
        (inner, [name, resource]) => withOne(store, name, resource, settings)(inner),
        start,
      )) as SignalStoreFeature;
  });
}

function withOne(
  store: object,
  name: string,
  resource: ResourceSource,
  { errorHandling, derive }: Settings,
): SignalStoreFeature {
  const named = <Member>(members: Record<string, Member>): Record<string, Member> =>
    Object.fromEntries(Object.entries(members).map(([key, member]) => [collectionKey(name, key), member]));
  const linked = new LinkedResource(resource, errorHandling);
  const { slice: value } = linked;
  const { status, error, isLoading } = resource;
  const derived = derive?.(value);
  const slices = named({ value, ...derived?.slices });
  const keys = Object.keys(slices);
  const hasValue = computed(() => status() !== 'error' && value() !== undefined);

  for (const key of keys) rolesOf(store).transient.add(key);
  onStart(store, 'listen', () => {
    followUser(store, linked, keys);
    followLoads(store, linked, name || 'resource');
  });

  const addMembers = signalStoreFeature(
    withLinkedState(() => slices),
    withProps(() =>
      named({
        status,
        error,
        isLoading,
        snapshot: snapshotOf({ status, error, isLoading, value }),
        ...derived?.props,
      }),
    ),
    withMethods(() => ({
      [collectionKey(name, 'hasValue')]: () => hasValue(),
      [`_${collectionKey(name, 'reload')}`]: () =>
        untracked(() => {
          userDataOf(store).sessions?.catchUp();
          return linked.reload();
        }),
    })),
  ) as SignalStoreFeature;

  return (inner) => {
    // A reset goes back to the declared values, which must not hold an answer that the resource started with.
    const added = linked.asIfEmpty(() => {
      declaredState(store);
      return addMembers(inner);
    });
    if (errorHandling !== 'native') return added;

    // Only the store's member throws. If the slice behind it did, no patch could lead out of the failure.
    const throwing = deepComputed(() => (status() === 'error' ? resource.value() : value()) as object);
    return { ...added, stateSignals: { ...added.stateSignals, [keys[0]]: throwing } };
  };
}

function isResource(candidate: unknown): candidate is ResourceSource {
  const { value, status } = (candidate ?? {}) as Partial<ResourceSource>;
  return isSignal(value) && isSignal(status);
}

function assertArguments(resources: unknown, { feature, errorHandling = 'native' }: Settings): void {
  if (!['undefined value', 'previous value', 'native'].includes(errorHandling)) {
    const message = `The errorHandling of ${feature} is 'undefined value', 'previous value' or 'native', not "${errorHandling}".`;
    throw new SnapError('misuse', message);
  }
  const isRecord = typeof resources === 'object' && resources !== null;
  const stranger = isRecord && Object.entries(resources).find(([, resource]) => !isResource(resource));
  if (!isRecord || stranger) {
    const culprit = stranger ? ` "${stranger[0]}" is none.` : '';
    throw new SnapError(
      'misuse',
      `${feature} needs a function that returns a resource, or resources by name.${culprit}`,
    );
  }
}
