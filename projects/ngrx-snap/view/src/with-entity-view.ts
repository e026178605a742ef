import { computed, type Signal, untracked } from '@angular/core';
import {
  type SignalStoreFeature,
  signalStoreFeature,
  type SignalStoreFeatureResult,
  withProps,
  withState,
} from '@ngrx/signals';
import { SnapError } from 'ngrx-snap';
import {
  type CollectionKey,
  collectionKey,
  patchAs,
  queriesOf,
  readSlice,
  rolesOf,
  snapFeature,
} from 'ngrx-snap/internal';
import type { EntityView, EntityViewOptions, EntityViewQuery } from './models';
import { createView, type ViewOptions, type ViewQuery } from './view/create-view';

/** The names of a store's entity collections, `''` for the unnamed one. */
type Collections<State> = {
  [Key in keyof State]: Key extends 'entityMap' ? '' : Key extends `${infer Name}EntityMap` ? Name : never;
}[keyof State];

type EntityOf<State, Collection extends string> =
  State[CollectionKey<Collection, 'entityMap'> & keyof State] extends Record<string, infer Entity>
    ? Entity
    : never;

type ViewResult<Entity, Filter, Name extends string> = {
  state: Record<`${Name}Query`, EntityViewQuery<Entity, Filter>>;
  props: Record<Name, EntityView<Entity, Filter>>;
  methods: {};
};

/**
 * Filters, sorts and pages the rows of `withEntities` or `withCrud` in the browser. It adds the view under the name
 * `as`, and the slice `<as>Query`.
 *
 * @example
 * withEntityView({ as: 'table', filter: { q: '' }, matches: (book, { q }) => book.title.includes(q), pageSize: 25 });
 */
export function withEntityView<
  Input extends SignalStoreFeatureResult,
  Name extends string,
  Filter extends object = {},
  Collection extends Collections<Input['state']> | '' = '',
>(
  options: EntityViewOptions<NoInfer<EntityOf<Input['state'], Collection>>, Filter, Name, Collection>,
): SignalStoreFeature<
  Input,
  ViewResult<EntityOf<Input['state'], NoInfer<Collection>>, NoInfer<Filter>, NoInfer<Name>>
>;
export function withEntityView(given: object): unknown {
  const options = given as ViewOptions;
  const { as: name, collection, filter = {}, sort = null, pageSize } = options;
  const slice = `${name}Query`;

  return snapFeature((store) => {
    const all = store[collectionKey(collection, 'entities')] as Signal<Record<string, unknown>[]>;
    if (typeof ngDevMode !== 'undefined' && ngDevMode && (!all || name in store)) {
      const fault =
        name in store
          ? `would hide the store's "${name}"`
          : `needs a withEntities or withCrud${collection ? ` for "${collection}"` : ''} before it`;
      throw new SnapError('misuse', `withEntityView ${fault}.`);
    }
    const query = computed(() => readSlice(store, slice) as ViewQuery);
    // History takes each change of the origin `user` for a step, and looking at other rows is nothing to undo.
    const change = (label: string, changes: Partial<ViewQuery>): void =>
      patchAs(
        store,
        { label: `${name} ${label}`, origin: 'remote' },
        { [slice]: { ...untracked(query), ...changes } },
      );

    rolesOf(store).perTab.add(slice);
    queriesOf(store).push({
      kind: 'view',
      name,
      declared: { filter, sort, page: 1, pageSize },
      read: () => ({ pageSize, ...query() }),
      ask({ pageSize: size, ...rest }, cause) {
        patchAs(store, cause, { [slice]: size === pageSize ? rest : { ...rest, pageSize: size } });
      },
    });
    return signalStoreFeature(
      withState({ [slice]: { filter, sort, page: 1 } }),
      withProps(() => ({ [name]: createView(all, query, change, options) })),
    ) as never;
  });
}
