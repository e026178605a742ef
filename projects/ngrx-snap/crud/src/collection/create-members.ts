import { computed, DestroyRef, effect, inject, untracked } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import type { Run } from 'ngrx-snap';
import { beforeCallOf, onReset, rolesOf, USER_CHANGED } from 'ngrx-snap/internal';
import { Calls } from '../calls/calls';
import { createReader } from '../calls/create-reader';
import { Gateway } from '../calls/gateway';
import type { CrudMethods, CrudSignals } from '../models';
import type { Fields } from '../rows/fields';
import type { Row } from '../rows/row';
import { createWriter } from '../writes/create-writer';
import type { Collection } from './collection';
import { createSelection } from './selection';

type Methods = CrudMethods<Fields, object, never>;

const WRITES = ['create', 'update', 'patch', 'delete', 'restore', 'destroy'] as const;

/** Makes the signals and methods of a collection. Needs the store's injection context. */
export function createMembers(owner: Collection): { signals: CrudSignals<Fields, object>; methods: Methods } {
  const { store, settings, keys, slices, sessions } = owner;
  const { softDelete, pageSize } = settings;
  const ids = computed(() => slices().ids);
  const entityMap = computed(() => slices().entityMap);
  const query = computed(() => slices().crudQuery);
  const total = computed(() => slices().crudTotal);
  const gateway = new Gateway(owner);
  const calls = new Calls(owner);
  const reader = createReader(owner, gateway, calls);
  const write = createWriter(owner, gateway, calls);
  const selection = createSelection(owner, entityMap);
  const { setCurrent, clearSelection } = selection.methods;

  inject(DestroyRef).onDestroy(() => [...calls.reads].forEach((read) => read.abort()));
  onReset(store, (reset) => {
    const { userChange, logout } = reset;
    if (!reset.whole && !userChange?.userLeft && !keys.some((key) => reset.keys.includes(key)))
      return undefined;
    owner.restart();
    calls.reset({ abortWrites: reset.cause.origin === 'reset' });
    const left = userChange?.from ?? (logout && sessions?.logout()?.leaving);
    if (left && owner.listRequested) owner.emptiedIn.update((earlier) => earlier ?? left);
    clearSelection();
    setCurrent(undefined);
    // Rows that the reset keeps are not written by it, and may still show a write that it dropped.
    return () => owner.publish(reset.cause);
  });

  const rowOf = (id: EntityId): Row | undefined => (owner.revision(), owner.ledger.find(id));
  const count = computed(() => ids().length + (total()?.unloaded ?? 0));
  const pageCount = computed(() =>
    Math.max(Math.ceil(count() / (pageSize || Infinity)), total()?.exact === false ? query().page + 1 : 1),
  );
  const hasNextPage = computed(() => query().page < pageCount());

  const beforeCall = beforeCallOf(store);
  /** Starts a call that a user makes. A login in this tick has to reset the store before it, not abort it. */
  const call = (start: () => Run<never>): Run<never> => {
    sessions?.catchUp();
    untracked(() => beforeCall.forEach((step) => step()));
    return start();
  };
  const load: typeof reader.load = (method, change) => call(() => reader.load(method, change));
  if (sessions) {
    sessions.addSlices(store, ({ userLeft }) => {
      const shared = keys.some((key) => rolesOf(store).shared.has(key));
      return userLeft ? { cause: USER_CHANGED, keys: shared ? [] : keys, whole: false } : undefined;
    });
    effect(() => {
      const emptiedIn = owner.emptiedIn();
      const session = sessions.current();
      if (emptiedIn && session !== emptiedIn && session.user !== undefined) load('getAll');
    });
  }
  const writes = WRITES.flatMap((kind) => [
    [`${kind}One`, (input: unknown) => call(() => write(kind, false, [input]))],
    [`${kind}Many`, (inputs: unknown[]) => call(() => write(kind, true, inputs))],
  ]);

  return {
    signals: {
      ...selection.signals,
      activeEntities: computed(() => {
        const rows = entityMap();
        return ids()
          .map((id) => rows[id])
          .filter((row) => !softDelete || !row[softDelete]);
      }),
      filter: computed(() => query().filter),
      sort: computed(() => query().sort ?? undefined),
      page: computed(() => query().page),
      total: count,
      pageCount,
      hasNextPage,
      isLoading: computed(() => (owner.revision(), calls.reads.size > 0)),
      isSaving: computed(() => (owner.revision(), calls.writes.size > 0)),
      lastError: calls.lastError.asReadonly(),
    },
    methods: {
      ...(Object.fromEntries(writes) as Pick<Methods, `${(typeof WRITES)[number]}${'One' | 'Many'}`>),
      ...selection.methods,
      getAll: () => load('getAll'),
      getOne: (id) => call(() => reader.get('getOne', [id], () => setCurrent(id))),
      getMany: (ids) => call(() => reader.get('getMany', ids)),
      updateFilter: (changes) =>
        load('updateFilter', ({ filter }) => ({ filter: { ...filter, ...changes }, page: 1 })),
      setSort: (sort) => load('setSort', () => ({ sort: sort ?? null, page: 1 })),
      gotoPage: (page) => load('gotoPage', () => ({ page })),
      loadMore: () => call(() => reader.loadMore(hasNextPage)),
      isPending: (id) => !!rowOf(id)?.writes.length,
      errorOf: (id) => rowOf(id)?.error,
      can: (action, entity) => gateway.can(action, entity),
      trackKey: (row) => owner.ledger.trackKeyOf(row),
    },
  };
}
