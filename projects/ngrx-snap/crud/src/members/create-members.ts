// Puts the parts of a collection together, and makes its signals and methods. `withCrud` calls it.

import { computed, DestroyRef, effect, inject, Injector, untracked } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import type { Run } from 'ngrx-snap';
import {
  beforeCallOf,
  onReset,
  queriesOf,
  rolesOf,
  ROW_PORTS,
  USER_CHANGED,
  watchTriggers,
  type WriteKind,
  writePortsOf,
} from 'ngrx-snap/internal';
import { Calls } from '../calls/calls';
import { Gateway } from '../calls/gateway';
import { planRead } from '../calls/read-rows';
import { ListLoader } from '../lists/list-loader';
import { createPageSignals } from '../lists/page-signals';
import { toListOptions } from '../lists/query';
import type { CrudListOptions, CrudMethods, CrudSignals } from '../models';
import type { Fields } from '../rows/fields';
import type { Row } from '../rows/row';
import { LINES } from '../writes/references';
import { WriteLine } from '../writes/write-line';
import { createWritePort } from '../writes/write-port';
import type { Collection } from '../collection/collection';
import { createQueryPort, createRowPort } from './create-ports';
import { createSelection } from './selection';

type Methods = CrudMethods<Fields, object, never>;

const WRITES = ['create', 'update', 'patch', 'delete', 'restore', 'destroy'] as const;

/** Needs the store's injection context. */
export function createMembers(owner: Collection): { signals: CrudSignals<Fields, object>; methods: Methods } {
  const { store, settings, slices, sessions, revision } = owner;
  const { softDelete } = settings;
  const ids = computed(() => slices().ids);
  const entityMap = computed(() => slices().entityMap);
  const gateway = new Gateway(owner);
  const calls = new Calls(owner);
  const line = new WriteLine(owner, gateway, calls);
  const lists = new ListLoader(owner, gateway, calls, line.references);
  const pages = createPageSignals(owner);
  const selection = createSelection(owner, entityMap);
  const { setCurrent, clearSelection } = selection.methods;
  const beforeCall = beforeCallOf(store);
  LINES.set(pages.page, line);
  writePortsOf(store).push(createWritePort(line, calls, () => lists.refresh()));

  /** Starts a call that a user makes. A login in this tick has to reset the store before it, not abort it. */
  function call<T>(start: () => T): T {
    sessions?.catchUp();
    untracked(() => beforeCall.forEach((step) => step()));
    return start();
  }
  const load = (method: string, options: CrudListOptions<Fields>): Run<never> =>
    call(() => lists.load(method, options));
  const read = (name: 'getOne' | 'getMany', asked: readonly EntityId[], onRow?: () => void): Run<never> =>
    call(() => calls.run({ call: name }, () => planRead(owner, gateway, name, asked, onRow)));
  const writes = WRITES.flatMap((kind) => [
    [`${kind}One`, (input: unknown) => call(() => line.write({ kind, many: false }, [input]))],
    [`${kind}Many`, (inputs: unknown[]) => call(() => line.write({ kind, many: true }, inputs))],
  ]);
  /** Reads the ledger, and follows its publications. */
  function fromLedger<T>(get: () => T): T {
    revision();
    return get();
  }
  const rowOf = (id: EntityId): Row | undefined => fromLedger(() => owner.ledger.rows.find(id));

  queriesOf(store).push(createQueryPort(owner, lists, call));
  ROW_PORTS.set(pages.page, createRowPort(line, calls, call));
  followResets(line, calls, lists, () => {
    clearSelection();
    setCurrent(undefined);
  });
  if (sessions) effect(() => lists.isDueForNewUser() && load('getAll', {}));
  const refreshOn = [settings.refreshOn ?? []].flat();
  const triggers = watchTriggers({ refreshOn }, inject(Injector), () =>
    untracked(() => call(() => lists.refresh())),
  );
  inject(DestroyRef).onDestroy(() => {
    triggers.unsubscribe();
    calls.abortReads();
  });

  return {
    signals: {
      ...selection.signals,
      ...pages,
      activeEntities: computed(() => {
        const rows = entityMap();
        return ids()
          .map((id) => rows[id])
          .filter((row) => !softDelete || !row[softDelete]);
      }),
      isLoading: computed(() => fromLedger(() => calls.running.reads.size > 0)),
      isSaving: computed(() => fromLedger(() => calls.running.writes.size > 0)),
      lastError: calls.lastError.asReadonly(),
    },
    methods: {
      ...(Object.fromEntries(writes) as Pick<Methods, `${(typeof WRITES)[number]}${'One' | 'Many'}`>),
      ...selection.methods,
      getAll: (options?: unknown) => load('getAll', toListOptions(options)),
      getOne: (id) => read('getOne', [id], () => setCurrent(id)),
      getMany: (asked) => read('getMany', asked),
      updateFilter: (filter) => load('updateFilter', { filter, page: 1 }),
      setSort: (sort) => load('setSort', { sort, page: 1 }),
      gotoPage: (page) => load('gotoPage', { page: page ?? NaN }),
      loadMore: () => call(() => lists.loadMore(pages.hasNextPage)),
      isPending: (id: EntityId, kind?: unknown) =>
        !!rowOf(id)?.writes.some(({ write }) => !WRITES.includes(kind as WriteKind) || write.kind === kind),
      errorOf: (id) => rowOf(id)?.error,
      can: (action, entity) => gateway.can(action, entity),
      trackKey: (row) => owner.ledger.rows.trackKeyOf(row),
    },
  };
}

/** Starts the collection afresh when its slices are reset, or their user leaves. */
function followResets(line: WriteLine, calls: Calls, lists: ListLoader, clearSelection: () => void): void {
  const { owner } = line;
  const { store, keys, sessions } = owner;
  onReset(store, (reset) => {
    const { userChange, logout } = reset;
    if (!reset.whole && !userChange?.userLeft && !keys.some((key) => reset.keys.includes(key)))
      return undefined;
    line.outbox?.beforeRestart();
    owner.restart();
    lists.reset(userChange?.from ?? (logout && sessions?.logout()?.leaving));
    calls.reset({ abortWrites: reset.cause.origin === 'reset' });
    clearSelection();
    // Rows that the reset keeps are not written by it, and may still show a write that it dropped.
    return () => owner.publish(reset.cause);
  });
  sessions?.addSlices(store, ({ userLeft }) => {
    const shared = keys.some((key) => rolesOf(store).shared.has(key));
    return userLeft ? { cause: USER_CHANGED, keys: shared ? [] : keys, whole: false } : undefined;
  });
}
