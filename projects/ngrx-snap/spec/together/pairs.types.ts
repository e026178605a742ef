// Every pair of features in both orders. The calls are spelt out, because TypeScript infers a feature's input
// from where it stands. `has` fails where the declared state or a member of either feature is lost or `any`.
import type { Signal, Type } from '@angular/core';
import { signalStore, type, withState } from '@ngrx/signals';
import { withReset, withStatus, withTransient } from 'ngrx-snap';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { withCallState } from 'ngrx-snap/call-state';
import { restSource, withCrud } from 'ngrx-snap/crud';
import { withDevtools, withLogger, withStats } from 'ngrx-snap/devtools';
import { guarded, withFrozenState, withGuardedState } from 'ngrx-snap/guards';
import { withUndoRedo } from 'ngrx-snap/history';
import { withMirror, withMirrorKeyed } from 'ngrx-snap/mirror';
import { payload, withRedux } from 'ngrx-snap/redux';
import { LocalStorageProvider, withStorage, withTransferState } from 'ngrx-snap/storage';
import { withSelectors } from 'ngrx-snap/store';

type Typed<Store> = { [Key in keyof Store]: 0 extends 1 & Store[Key] ? never : Key }[keyof Store];
declare function has<Store extends { count: Signal<number> }>(
  store: Type<Store>,
  ...members: Typed<Store>[]
): void;

const state = withState({ count: 0 });
const Other = signalStore(withState({ user: '' }));
const find = asyncProcess({ run: (id: number) => id });
const entity = type<{ id: number }>();
const source = () => restSource<typeof entity>({ url: '/rows' });
const keyed = { as: 'users', key: (user: string) => user } as const;
const actions = { add: payload<number>() };
const selectors = { theme: (root: { theme: string }) => root.theme };
const rules = { percent: guarded(0, { guard: (next) => next }) };

// @ts-expect-error: the check can fail
has(signalStore(state, withReset()), 'undo');

has(
  signalStore(state, withStorage('key', LocalStorageProvider), withCallState()),
  'storageStatus',
  'loading',
);
has(
  signalStore(
    state,
    withStorage('key', LocalStorageProvider),
    withAsyncProcess(() => ({ find })),
  ),
  'storageStatus',
  'find',
);
has(
  signalStore(state, withStorage('key', LocalStorageProvider), withCrud({ entity, source })),
  'storageStatus',
  'getAll',
);
has(
  signalStore(state, withStorage('key', LocalStorageProvider), withMirror(Other, ['user'])),
  'storageStatus',
  'user',
);
has(
  signalStore(state, withStorage('key', LocalStorageProvider), withMirrorKeyed(Other, 'user', keyed)),
  'storageStatus',
  'users',
);
has(
  signalStore(state, withStorage('key', LocalStorageProvider), withRedux({ actions })),
  'storageStatus',
  'add',
);
has(
  signalStore(state, withStorage('key', LocalStorageProvider), withSelectors(selectors)),
  'storageStatus',
  'theme',
);
has(signalStore(state, withStorage('key', LocalStorageProvider), withDevtools('name')), 'storageStatus');
has(signalStore(state, withStorage('key', LocalStorageProvider), withUndoRedo()), 'storageStatus', 'undo');
has(signalStore(state, withStorage('key', LocalStorageProvider), withReset()), 'storageStatus', 'resetState');
has(signalStore(state, withStorage('key', LocalStorageProvider), withStatus()), 'storageStatus', 'isBusy');
has(
  signalStore(state, withStorage('key', LocalStorageProvider), withGuardedState(rules)),
  'storageStatus',
  'percent',
);
has(signalStore(state, withStorage('key', LocalStorageProvider), withFrozenState()), 'storageStatus');
has(signalStore(state, withStorage('key', LocalStorageProvider), withTransient('count')), 'storageStatus');
has(signalStore(state, withStorage('key', LocalStorageProvider), withTransferState('key')), 'storageStatus');
has(signalStore(state, withStorage('key', LocalStorageProvider), withLogger('name')), 'storageStatus');
has(signalStore(state, withStorage('key', LocalStorageProvider), withStats()), 'storageStatus', 'stats');

has(
  signalStore(state, withCallState(), withStorage('key', LocalStorageProvider)),
  'loading',
  'storageStatus',
);
has(
  signalStore(
    state,
    withCallState(),
    withAsyncProcess(() => ({ find })),
  ),
  'loading',
  'find',
);
has(signalStore(state, withCallState(), withCrud({ entity, source })), 'loading', 'getAll');
has(signalStore(state, withCallState(), withMirror(Other, ['user'])), 'loading', 'user');
has(signalStore(state, withCallState(), withMirrorKeyed(Other, 'user', keyed)), 'loading', 'users');
has(signalStore(state, withCallState(), withRedux({ actions })), 'loading', 'add');
has(signalStore(state, withCallState(), withSelectors(selectors)), 'loading', 'theme');
has(signalStore(state, withCallState(), withDevtools('name')), 'loading');
has(signalStore(state, withCallState(), withUndoRedo()), 'loading', 'undo');
has(signalStore(state, withCallState(), withReset()), 'loading', 'resetState');
has(signalStore(state, withCallState(), withStatus()), 'loading', 'isBusy');
has(signalStore(state, withCallState(), withGuardedState(rules)), 'loading', 'percent');
has(signalStore(state, withCallState(), withFrozenState()), 'loading');
has(signalStore(state, withCallState(), withTransient('count')), 'loading');
has(signalStore(state, withCallState(), withTransferState('key')), 'loading');
has(signalStore(state, withCallState(), withLogger('name')), 'loading');
has(signalStore(state, withCallState(), withStats()), 'loading', 'stats');

has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withStorage('key', LocalStorageProvider),
  ),
  'find',
  'storageStatus',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withCallState(),
  ),
  'find',
  'loading',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withCrud({ entity, source }),
  ),
  'find',
  'getAll',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withMirror(Other, ['user']),
  ),
  'find',
  'user',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withMirrorKeyed(Other, 'user', keyed),
  ),
  'find',
  'users',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withRedux({ actions }),
  ),
  'find',
  'add',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withSelectors(selectors),
  ),
  'find',
  'theme',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withDevtools('name'),
  ),
  'find',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withUndoRedo(),
  ),
  'find',
  'undo',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withReset(),
  ),
  'find',
  'resetState',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withStatus(),
  ),
  'find',
  'isBusy',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withGuardedState(rules),
  ),
  'find',
  'percent',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withFrozenState(),
  ),
  'find',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withTransient('count'),
  ),
  'find',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withTransferState('key'),
  ),
  'find',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withLogger('name'),
  ),
  'find',
);
has(
  signalStore(
    state,
    withAsyncProcess(() => ({ find })),
    withStats(),
  ),
  'find',
  'stats',
);

has(
  signalStore(state, withCrud({ entity, source }), withStorage('key', LocalStorageProvider)),
  'getAll',
  'storageStatus',
);
has(signalStore(state, withCrud({ entity, source }), withCallState()), 'getAll', 'loading');
has(
  signalStore(
    state,
    withCrud({ entity, source }),
    withAsyncProcess(() => ({ find })),
  ),
  'getAll',
  'find',
);
has(signalStore(state, withCrud({ entity, source }), withMirror(Other, ['user'])), 'getAll', 'user');
has(
  signalStore(state, withCrud({ entity, source }), withMirrorKeyed(Other, 'user', keyed)),
  'getAll',
  'users',
);
has(signalStore(state, withCrud({ entity, source }), withRedux({ actions })), 'getAll', 'add');
has(signalStore(state, withCrud({ entity, source }), withSelectors(selectors)), 'getAll', 'theme');
has(signalStore(state, withCrud({ entity, source }), withDevtools('name')), 'getAll');
has(signalStore(state, withCrud({ entity, source }), withUndoRedo()), 'getAll', 'undo');
has(signalStore(state, withCrud({ entity, source }), withReset()), 'getAll', 'resetState');
has(signalStore(state, withCrud({ entity, source }), withStatus()), 'getAll', 'isBusy');
has(signalStore(state, withCrud({ entity, source }), withGuardedState(rules)), 'getAll', 'percent');
has(signalStore(state, withCrud({ entity, source }), withFrozenState()), 'getAll');
has(signalStore(state, withCrud({ entity, source }), withTransient('count')), 'getAll');
has(signalStore(state, withCrud({ entity, source }), withTransferState('key')), 'getAll');
has(signalStore(state, withCrud({ entity, source }), withLogger('name')), 'getAll');
has(signalStore(state, withCrud({ entity, source }), withStats()), 'getAll', 'stats');

has(
  signalStore(state, withMirror(Other, ['user']), withStorage('key', LocalStorageProvider)),
  'user',
  'storageStatus',
);
has(signalStore(state, withMirror(Other, ['user']), withCallState()), 'user', 'loading');
has(
  signalStore(
    state,
    withMirror(Other, ['user']),
    withAsyncProcess(() => ({ find })),
  ),
  'user',
  'find',
);
has(signalStore(state, withMirror(Other, ['user']), withCrud({ entity, source })), 'user', 'getAll');
has(signalStore(state, withMirror(Other, ['user']), withMirrorKeyed(Other, 'user', keyed)), 'user', 'users');
has(signalStore(state, withMirror(Other, ['user']), withRedux({ actions })), 'user', 'add');
has(signalStore(state, withMirror(Other, ['user']), withSelectors(selectors)), 'user', 'theme');
has(signalStore(state, withMirror(Other, ['user']), withDevtools('name')), 'user');
has(signalStore(state, withMirror(Other, ['user']), withUndoRedo()), 'user', 'undo');
has(signalStore(state, withMirror(Other, ['user']), withReset()), 'user', 'resetState');
has(signalStore(state, withMirror(Other, ['user']), withStatus()), 'user', 'isBusy');
has(signalStore(state, withMirror(Other, ['user']), withGuardedState(rules)), 'user', 'percent');
has(signalStore(state, withMirror(Other, ['user']), withFrozenState()), 'user');
has(signalStore(state, withMirror(Other, ['user']), withTransient('count')), 'user');
has(signalStore(state, withMirror(Other, ['user']), withTransferState('key')), 'user');
has(signalStore(state, withMirror(Other, ['user']), withLogger('name')), 'user');
has(signalStore(state, withMirror(Other, ['user']), withStats()), 'user', 'stats');

has(
  signalStore(state, withMirrorKeyed(Other, 'user', keyed), withStorage('key', LocalStorageProvider)),
  'users',
  'storageStatus',
);
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withCallState()), 'users', 'loading');
has(
  signalStore(
    state,
    withMirrorKeyed(Other, 'user', keyed),
    withAsyncProcess(() => ({ find })),
  ),
  'users',
  'find',
);
has(
  signalStore(state, withMirrorKeyed(Other, 'user', keyed), withCrud({ entity, source })),
  'users',
  'getAll',
);
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withMirror(Other, ['user'])), 'users', 'user');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withRedux({ actions })), 'users', 'add');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withSelectors(selectors)), 'users', 'theme');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withDevtools('name')), 'users');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withUndoRedo()), 'users', 'undo');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withReset()), 'users', 'resetState');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withStatus()), 'users', 'isBusy');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withGuardedState(rules)), 'users', 'percent');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withFrozenState()), 'users');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withTransient('count')), 'users');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withTransferState('key')), 'users');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withLogger('name')), 'users');
has(signalStore(state, withMirrorKeyed(Other, 'user', keyed), withStats()), 'users', 'stats');

has(
  signalStore(state, withRedux({ actions }), withStorage('key', LocalStorageProvider)),
  'add',
  'storageStatus',
);
has(signalStore(state, withRedux({ actions }), withCallState()), 'add', 'loading');
has(
  signalStore(
    state,
    withRedux({ actions }),
    withAsyncProcess(() => ({ find })),
  ),
  'add',
  'find',
);
has(signalStore(state, withRedux({ actions }), withCrud({ entity, source })), 'add', 'getAll');
has(signalStore(state, withRedux({ actions }), withMirror(Other, ['user'])), 'add', 'user');
has(signalStore(state, withRedux({ actions }), withMirrorKeyed(Other, 'user', keyed)), 'add', 'users');
has(signalStore(state, withRedux({ actions }), withSelectors(selectors)), 'add', 'theme');
has(signalStore(state, withRedux({ actions }), withDevtools('name')), 'add');
has(signalStore(state, withRedux({ actions }), withUndoRedo()), 'add', 'undo');
has(signalStore(state, withRedux({ actions }), withReset()), 'add', 'resetState');
has(signalStore(state, withRedux({ actions }), withStatus()), 'add', 'isBusy');
has(signalStore(state, withRedux({ actions }), withGuardedState(rules)), 'add', 'percent');
has(signalStore(state, withRedux({ actions }), withFrozenState()), 'add');
has(signalStore(state, withRedux({ actions }), withTransient('count')), 'add');
has(signalStore(state, withRedux({ actions }), withTransferState('key')), 'add');
has(signalStore(state, withRedux({ actions }), withLogger('name')), 'add');
has(signalStore(state, withRedux({ actions }), withStats()), 'add', 'stats');

has(
  signalStore(state, withSelectors(selectors), withStorage('key', LocalStorageProvider)),
  'theme',
  'storageStatus',
);
has(signalStore(state, withSelectors(selectors), withCallState()), 'theme', 'loading');
has(
  signalStore(
    state,
    withSelectors(selectors),
    withAsyncProcess(() => ({ find })),
  ),
  'theme',
  'find',
);
has(signalStore(state, withSelectors(selectors), withCrud({ entity, source })), 'theme', 'getAll');
has(signalStore(state, withSelectors(selectors), withMirror(Other, ['user'])), 'theme', 'user');
has(signalStore(state, withSelectors(selectors), withMirrorKeyed(Other, 'user', keyed)), 'theme', 'users');
has(signalStore(state, withSelectors(selectors), withRedux({ actions })), 'theme', 'add');
has(signalStore(state, withSelectors(selectors), withDevtools('name')), 'theme');
has(signalStore(state, withSelectors(selectors), withUndoRedo()), 'theme', 'undo');
has(signalStore(state, withSelectors(selectors), withReset()), 'theme', 'resetState');
has(signalStore(state, withSelectors(selectors), withStatus()), 'theme', 'isBusy');
has(signalStore(state, withSelectors(selectors), withGuardedState(rules)), 'theme', 'percent');
has(signalStore(state, withSelectors(selectors), withFrozenState()), 'theme');
has(signalStore(state, withSelectors(selectors), withTransient('count')), 'theme');
has(signalStore(state, withSelectors(selectors), withTransferState('key')), 'theme');
has(signalStore(state, withSelectors(selectors), withLogger('name')), 'theme');
has(signalStore(state, withSelectors(selectors), withStats()), 'theme', 'stats');

has(signalStore(state, withDevtools('name'), withStorage('key', LocalStorageProvider)), 'storageStatus');
has(signalStore(state, withDevtools('name'), withCallState()), 'loading');
has(
  signalStore(
    state,
    withDevtools('name'),
    withAsyncProcess(() => ({ find })),
  ),
  'find',
);
has(signalStore(state, withDevtools('name'), withCrud({ entity, source })), 'getAll');
has(signalStore(state, withDevtools('name'), withMirror(Other, ['user'])), 'user');
has(signalStore(state, withDevtools('name'), withMirrorKeyed(Other, 'user', keyed)), 'users');
has(signalStore(state, withDevtools('name'), withRedux({ actions })), 'add');
has(signalStore(state, withDevtools('name'), withSelectors(selectors)), 'theme');
has(signalStore(state, withDevtools('name'), withUndoRedo()), 'undo');
has(signalStore(state, withDevtools('name'), withReset()), 'resetState');
has(signalStore(state, withDevtools('name'), withStatus()), 'isBusy');
has(signalStore(state, withDevtools('name'), withGuardedState(rules)), 'percent');
has(signalStore(state, withDevtools('name'), withFrozenState()));
has(signalStore(state, withDevtools('name'), withTransient('count')));
has(signalStore(state, withDevtools('name'), withTransferState('key')));
has(signalStore(state, withDevtools('name'), withLogger('name')));
has(signalStore(state, withDevtools('name'), withStats()), 'stats');

has(signalStore(state, withUndoRedo(), withStorage('key', LocalStorageProvider)), 'undo', 'storageStatus');
has(signalStore(state, withUndoRedo(), withCallState()), 'undo', 'loading');
has(
  signalStore(
    state,
    withUndoRedo(),
    withAsyncProcess(() => ({ find })),
  ),
  'undo',
  'find',
);
has(signalStore(state, withUndoRedo(), withCrud({ entity, source })), 'undo', 'getAll');
has(signalStore(state, withUndoRedo(), withMirror(Other, ['user'])), 'undo', 'user');
has(signalStore(state, withUndoRedo(), withMirrorKeyed(Other, 'user', keyed)), 'undo', 'users');
has(signalStore(state, withUndoRedo(), withRedux({ actions })), 'undo', 'add');
has(signalStore(state, withUndoRedo(), withSelectors(selectors)), 'undo', 'theme');
has(signalStore(state, withUndoRedo(), withDevtools('name')), 'undo');
has(signalStore(state, withUndoRedo(), withReset()), 'undo', 'resetState');
has(signalStore(state, withUndoRedo(), withStatus()), 'undo', 'isBusy');
has(signalStore(state, withUndoRedo(), withGuardedState(rules)), 'undo', 'percent');
has(signalStore(state, withUndoRedo(), withFrozenState()), 'undo');
has(signalStore(state, withUndoRedo(), withTransient('count')), 'undo');
has(signalStore(state, withUndoRedo(), withTransferState('key')), 'undo');
has(signalStore(state, withUndoRedo(), withLogger('name')), 'undo');
has(signalStore(state, withUndoRedo(), withStats()), 'undo', 'stats');

has(signalStore(state, withReset(), withStorage('key', LocalStorageProvider)), 'resetState', 'storageStatus');
has(signalStore(state, withReset(), withCallState()), 'resetState', 'loading');
has(
  signalStore(
    state,
    withReset(),
    withAsyncProcess(() => ({ find })),
  ),
  'resetState',
  'find',
);
has(signalStore(state, withReset(), withCrud({ entity, source })), 'resetState', 'getAll');
has(signalStore(state, withReset(), withMirror(Other, ['user'])), 'resetState', 'user');
has(signalStore(state, withReset(), withMirrorKeyed(Other, 'user', keyed)), 'resetState', 'users');
has(signalStore(state, withReset(), withRedux({ actions })), 'resetState', 'add');
has(signalStore(state, withReset(), withSelectors(selectors)), 'resetState', 'theme');
has(signalStore(state, withReset(), withDevtools('name')), 'resetState');
has(signalStore(state, withReset(), withUndoRedo()), 'resetState', 'undo');
has(signalStore(state, withReset(), withStatus()), 'resetState', 'isBusy');
has(signalStore(state, withReset(), withGuardedState(rules)), 'resetState', 'percent');
has(signalStore(state, withReset(), withFrozenState()), 'resetState');
has(signalStore(state, withReset(), withTransient('count')), 'resetState');
has(signalStore(state, withReset(), withTransferState('key')), 'resetState');
has(signalStore(state, withReset(), withLogger('name')), 'resetState');
has(signalStore(state, withReset(), withStats()), 'resetState', 'stats');

has(signalStore(state, withStatus(), withStorage('key', LocalStorageProvider)), 'isBusy', 'storageStatus');
has(signalStore(state, withStatus(), withCallState()), 'isBusy', 'loading');
has(
  signalStore(
    state,
    withStatus(),
    withAsyncProcess(() => ({ find })),
  ),
  'isBusy',
  'find',
);
has(signalStore(state, withStatus(), withCrud({ entity, source })), 'isBusy', 'getAll');
has(signalStore(state, withStatus(), withMirror(Other, ['user'])), 'isBusy', 'user');
has(signalStore(state, withStatus(), withMirrorKeyed(Other, 'user', keyed)), 'isBusy', 'users');
has(signalStore(state, withStatus(), withRedux({ actions })), 'isBusy', 'add');
has(signalStore(state, withStatus(), withSelectors(selectors)), 'isBusy', 'theme');
has(signalStore(state, withStatus(), withDevtools('name')), 'isBusy');
has(signalStore(state, withStatus(), withUndoRedo()), 'isBusy', 'undo');
has(signalStore(state, withStatus(), withReset()), 'isBusy', 'resetState');
has(signalStore(state, withStatus(), withGuardedState(rules)), 'isBusy', 'percent');
has(signalStore(state, withStatus(), withFrozenState()), 'isBusy');
has(signalStore(state, withStatus(), withTransient('count')), 'isBusy');
has(signalStore(state, withStatus(), withTransferState('key')), 'isBusy');
has(signalStore(state, withStatus(), withLogger('name')), 'isBusy');
has(signalStore(state, withStatus(), withStats()), 'isBusy', 'stats');

has(
  signalStore(state, withGuardedState(rules), withStorage('key', LocalStorageProvider)),
  'percent',
  'storageStatus',
);
has(signalStore(state, withGuardedState(rules), withCallState()), 'percent', 'loading');
has(
  signalStore(
    state,
    withGuardedState(rules),
    withAsyncProcess(() => ({ find })),
  ),
  'percent',
  'find',
);
has(signalStore(state, withGuardedState(rules), withCrud({ entity, source })), 'percent', 'getAll');
has(signalStore(state, withGuardedState(rules), withMirror(Other, ['user'])), 'percent', 'user');
has(signalStore(state, withGuardedState(rules), withMirrorKeyed(Other, 'user', keyed)), 'percent', 'users');
has(signalStore(state, withGuardedState(rules), withRedux({ actions })), 'percent', 'add');
has(signalStore(state, withGuardedState(rules), withSelectors(selectors)), 'percent', 'theme');
has(signalStore(state, withGuardedState(rules), withDevtools('name')), 'percent');
has(signalStore(state, withGuardedState(rules), withUndoRedo()), 'percent', 'undo');
has(signalStore(state, withGuardedState(rules), withReset()), 'percent', 'resetState');
has(signalStore(state, withGuardedState(rules), withStatus()), 'percent', 'isBusy');
has(signalStore(state, withGuardedState(rules), withFrozenState()), 'percent');
has(signalStore(state, withGuardedState(rules), withTransient('count')), 'percent');
has(signalStore(state, withGuardedState(rules), withTransferState('key')), 'percent');
has(signalStore(state, withGuardedState(rules), withLogger('name')), 'percent');
has(signalStore(state, withGuardedState(rules), withStats()), 'percent', 'stats');

has(signalStore(state, withFrozenState(), withStorage('key', LocalStorageProvider)), 'storageStatus');
has(signalStore(state, withFrozenState(), withCallState()), 'loading');
has(
  signalStore(
    state,
    withFrozenState(),
    withAsyncProcess(() => ({ find })),
  ),
  'find',
);
has(signalStore(state, withFrozenState(), withCrud({ entity, source })), 'getAll');
has(signalStore(state, withFrozenState(), withMirror(Other, ['user'])), 'user');
has(signalStore(state, withFrozenState(), withMirrorKeyed(Other, 'user', keyed)), 'users');
has(signalStore(state, withFrozenState(), withRedux({ actions })), 'add');
has(signalStore(state, withFrozenState(), withSelectors(selectors)), 'theme');
has(signalStore(state, withFrozenState(), withDevtools('name')));
has(signalStore(state, withFrozenState(), withUndoRedo()), 'undo');
has(signalStore(state, withFrozenState(), withReset()), 'resetState');
has(signalStore(state, withFrozenState(), withStatus()), 'isBusy');
has(signalStore(state, withFrozenState(), withGuardedState(rules)), 'percent');
has(signalStore(state, withFrozenState(), withTransient('count')));
has(signalStore(state, withFrozenState(), withTransferState('key')));
has(signalStore(state, withFrozenState(), withLogger('name')));
has(signalStore(state, withFrozenState(), withStats()), 'stats');

has(signalStore(state, withTransient('count'), withStorage('key', LocalStorageProvider)), 'storageStatus');
has(signalStore(state, withTransient('count'), withCallState()), 'loading');
has(
  signalStore(
    state,
    withTransient('count'),
    withAsyncProcess(() => ({ find })),
  ),
  'find',
);
has(signalStore(state, withTransient('count'), withCrud({ entity, source })), 'getAll');
has(signalStore(state, withTransient('count'), withMirror(Other, ['user'])), 'user');
has(signalStore(state, withTransient('count'), withMirrorKeyed(Other, 'user', keyed)), 'users');
has(signalStore(state, withTransient('count'), withRedux({ actions })), 'add');
has(signalStore(state, withTransient('count'), withSelectors(selectors)), 'theme');
has(signalStore(state, withTransient('count'), withDevtools('name')));
has(signalStore(state, withTransient('count'), withUndoRedo()), 'undo');
has(signalStore(state, withTransient('count'), withReset()), 'resetState');
has(signalStore(state, withTransient('count'), withStatus()), 'isBusy');
has(signalStore(state, withTransient('count'), withGuardedState(rules)), 'percent');
has(signalStore(state, withTransient('count'), withFrozenState()));
has(signalStore(state, withTransient('count'), withTransferState('key')));
has(signalStore(state, withTransient('count'), withLogger('name')));
has(signalStore(state, withTransient('count'), withStats()), 'stats');

has(signalStore(state, withTransferState('key'), withStorage('key', LocalStorageProvider)), 'storageStatus');
has(signalStore(state, withTransferState('key'), withCallState()), 'loading');
has(
  signalStore(
    state,
    withTransferState('key'),
    withAsyncProcess(() => ({ find })),
  ),
  'find',
);
has(signalStore(state, withTransferState('key'), withCrud({ entity, source })), 'getAll');
has(signalStore(state, withTransferState('key'), withMirror(Other, ['user'])), 'user');
has(signalStore(state, withTransferState('key'), withMirrorKeyed(Other, 'user', keyed)), 'users');
has(signalStore(state, withTransferState('key'), withRedux({ actions })), 'add');
has(signalStore(state, withTransferState('key'), withSelectors(selectors)), 'theme');
has(signalStore(state, withTransferState('key'), withDevtools('name')));
has(signalStore(state, withTransferState('key'), withUndoRedo()), 'undo');
has(signalStore(state, withTransferState('key'), withReset()), 'resetState');
has(signalStore(state, withTransferState('key'), withStatus()), 'isBusy');
has(signalStore(state, withTransferState('key'), withGuardedState(rules)), 'percent');
has(signalStore(state, withTransferState('key'), withFrozenState()));
has(signalStore(state, withTransferState('key'), withTransient('count')));
has(signalStore(state, withTransferState('key'), withLogger('name')));
has(signalStore(state, withTransferState('key'), withStats()), 'stats');

has(signalStore(state, withLogger('name'), withStorage('key', LocalStorageProvider)), 'storageStatus');
has(signalStore(state, withLogger('name'), withCallState()), 'loading');
has(
  signalStore(
    state,
    withLogger('name'),
    withAsyncProcess(() => ({ find })),
  ),
  'find',
);
has(signalStore(state, withLogger('name'), withCrud({ entity, source })), 'getAll');
has(signalStore(state, withLogger('name'), withMirror(Other, ['user'])), 'user');
has(signalStore(state, withLogger('name'), withMirrorKeyed(Other, 'user', keyed)), 'users');
has(signalStore(state, withLogger('name'), withRedux({ actions })), 'add');
has(signalStore(state, withLogger('name'), withSelectors(selectors)), 'theme');
has(signalStore(state, withLogger('name'), withDevtools('name')));
has(signalStore(state, withLogger('name'), withUndoRedo()), 'undo');
has(signalStore(state, withLogger('name'), withReset()), 'resetState');
has(signalStore(state, withLogger('name'), withStatus()), 'isBusy');
has(signalStore(state, withLogger('name'), withGuardedState(rules)), 'percent');
has(signalStore(state, withLogger('name'), withFrozenState()));
has(signalStore(state, withLogger('name'), withTransient('count')));
has(signalStore(state, withLogger('name'), withTransferState('key')));
has(signalStore(state, withLogger('name'), withStats()), 'stats');

has(signalStore(state, withStats(), withStorage('key', LocalStorageProvider)), 'stats', 'storageStatus');
has(signalStore(state, withStats(), withCallState()), 'stats', 'loading');
has(
  signalStore(
    state,
    withStats(),
    withAsyncProcess(() => ({ find })),
  ),
  'stats',
  'find',
);
has(signalStore(state, withStats(), withCrud({ entity, source })), 'stats', 'getAll');
has(signalStore(state, withStats(), withMirror(Other, ['user'])), 'stats', 'user');
has(signalStore(state, withStats(), withMirrorKeyed(Other, 'user', keyed)), 'stats', 'users');
has(signalStore(state, withStats(), withRedux({ actions })), 'stats', 'add');
has(signalStore(state, withStats(), withSelectors(selectors)), 'stats', 'theme');
has(signalStore(state, withStats(), withDevtools('name')), 'stats');
has(signalStore(state, withStats(), withUndoRedo()), 'stats', 'undo');
has(signalStore(state, withStats(), withReset()), 'stats', 'resetState');
has(signalStore(state, withStats(), withStatus()), 'stats', 'isBusy');
has(signalStore(state, withStats(), withGuardedState(rules)), 'stats', 'percent');
has(signalStore(state, withStats(), withFrozenState()), 'stats');
has(signalStore(state, withStats(), withTransient('count')), 'stats');
has(signalStore(state, withStats(), withTransferState('key')), 'stats');
has(signalStore(state, withStats(), withLogger('name')), 'stats');
