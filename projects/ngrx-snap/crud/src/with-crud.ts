import {
  type SignalStoreFeature,
  signalStoreFeature,
  type SignalStoreFeatureResult,
  withMethods,
  withProps,
  withState,
} from '@ngrx/signals';
import { type EntityId, withEntities } from '@ngrx/signals/entities';
import { SnapError } from 'ngrx-snap';
import {
  collectionKey,
  type Expected,
  injectSessions,
  onStart,
  rolesOf,
  sliceKeys,
  snapFeature,
} from 'ngrx-snap/internal';
import { Collection } from './collection/collection';
import { createMembers } from './members/create-members';
import type { Settings } from './collection/settings';
import type { FieldOf } from './data-source';
import type { CrudClashCheck, CrudOptions, CrudResult } from './models';

/**
 * Keeps a collection of rows in step with a server. Writes show at once, and a failed one takes back only itself.
 *
 * @example
 * const BookStore = signalStore(
 *   withCrud({ entity: type<Book>(), source: () => restSource<Book>({ url: '/api/books' }) }),
 * );
 */
export function withCrud<
  Input extends SignalStoreFeatureResult,
  Entity extends { id: EntityId },
  Filter extends object = {},
  Collection extends string = '',
>(
  options: CrudOptions<Entity, Filter, Collection, FieldOf<NoInfer<Entity>>> &
    NoInfer<CrudClashCheck<Input, Collection>>,
): SignalStoreFeature<Input, CrudResult<Entity, Filter, 'id', NoInfer<Collection>>>;
/**
 * Keeps a collection of rows, whose id is the property `idKey`, in step with a server.
 *
 * @example
 * withCrud({ entity: type<Book>(), idKey: 'isbn', source: () => inject(BookService) });
 */
export function withCrud<
  Input extends SignalStoreFeatureResult,
  Entity extends Record<IdKey, EntityId>,
  IdKey extends string & keyof Entity,
  Filter extends object = {},
  Collection extends string = '',
>(
  options: CrudOptions<Entity, Filter, Collection, FieldOf<NoInfer<Entity>>> & { idKey: IdKey } & NoInfer<
      CrudClashCheck<Input, Collection>
    >,
): SignalStoreFeature<Input, CrudResult<Entity, Filter, NoInfer<IdKey>, NoInfer<Collection>>>;
/**
 * Keeps a collection of rows, whose ids the client composes, in step with a server.
 *
 * @example
 * withCrud({ entity: type<Line>(), selectId: (line) => `${line.order}:${line.sku}`, source: () => inject(LineService) });
 */
export function withCrud<
  Input extends SignalStoreFeatureResult,
  Entity extends object,
  Filter extends object = {},
  Collection extends string = '',
>(
  options: CrudOptions<Entity, Filter, Collection, FieldOf<NoInfer<Entity>>> & {
    // The hint is here because the compiler reports this overload when a row has no `id`.
    selectId: ((entity: NoInfer<Entity>) => EntityId) | Expected<'rows without an id need idKey or selectId'>;
  } & NoInfer<CrudClashCheck<Input, Collection>>,
): SignalStoreFeature<Input, CrudResult<Entity, Filter, never, NoInfer<Collection>>>;
export function withCrud(options: object): unknown {
  const settings = options as Settings;
  const { collection } = settings;

  return snapFeature((store) => {
    injectSessions()?.catchUp();
    const owner = new Collection(store, settings);
    const { signals, methods } = createMembers(owner);
    const [ids, entityMap, query, total] = owner.keys;
    const hasEntities = [ids, entityMap].every((key) => sliceKeys(store).includes(key));
    const props = collection ? { [collection]: { ...signals, ...methods } } : signals;

    const members = Object.keys(collection ? props : { ...signals, ...methods });
    const entities = hasEntities ? [] : [ids, entityMap, collectionKey(collection, 'entities')];
    assertFree([...members, ...entities, query, total], Object.keys(store));
    onStart(store, 'prepare', () => assertFree(members, sliceKeys(store)));
    rolesOf(store).owners.push(owner);
    owner.observe();

    return signalStoreFeature(
      hasEntities
        ? withState({})
        : withEntities({ entity: {}, collection: (collection || undefined) as string }),
      withState({ [query]: owner.initial.crudQuery, [total]: owner.initial.crudTotal }),
      withProps(() => props),
      withMethods(() => (collection ? {} : methods)),
    ) as never;
  });
}

/** When one member hides another, NgRx only warns, and only while developing. */
function assertFree(names: readonly string[], taken: readonly PropertyKey[]): void {
  const clash = names.find((name) => taken.includes(name));
  if (!clash) return;
  throw new SnapError(
    'misuse',
    `withCrud would hide the store's "${clash}". Rename that, or give withCrud a "collection".`,
  );
}
