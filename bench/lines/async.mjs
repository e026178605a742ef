import { computed, DestroyRef } from '@angular/core';
import { cacheCall, CacheStore } from '@ngrx-traits/signals';
import { QueryClient } from '@tanstack/angular-query-experimental';
import { asyncProcess, withAsyncProcess } from 'ngrx-snap/async';
import { openStore, range, same } from './fixtures.mjs';

const keysOf = (scale, count = 10_000) => range(count * scale, (key) => key);

function keyedProcess({ create, scale }, run) {
  const options = { run, key: (id) => id, staleTime: Infinity, maxKeys: 10_000 * scale };
  return create(openStore(withAsyncProcess(() => ({ book: asyncProcess(options) })))).book;
}

/** Each library's cache over `fetch`: how to ask it for a key, and how to read the value from its answer. */
const caches = {
  snap: (bench, fetch) => ({ load: keyedProcess(bench, fetch), read: (outcome) => outcome.value }),
  TanStack({ injector }, fetch) {
    const client = new QueryClient();
    injector.get(DestroyRef).onDestroy(() => client.clear());
    return {
      load: (id) =>
        client.fetchQuery({ queryKey: ['book', id], queryFn: () => fetch(id), staleTime: Infinity }),
    };
  },
  // It keeps values only: a key has no status, and nothing can watch it.
  traits(_, fetch) {
    const cacheStore = new CacheStore({});
    return { load: (id) => cacheCall({ key: ['book', `${id}`], call: () => fetch(id), cacheStore }) };
  },
};

function cacheSide(library, { count, warm = false, inTurn = false }) {
  return async (bench) => {
    const keys = keysOf(bench.scale, count);
    let requests = 0;
    const { load, read = (value) => value } = caches[library](bench, async (id) => (requests++, { id }));
    const run = async () => {
      const answers = [];
      for (const key of keys) answers.push(inTurn ? await load(key) : load(key));
      return inTurn ? answers : Promise.all(answers);
    };
    if (warm) await run();

    return {
      operations: warm ? keys.length : 1,
      run,
      check(answers) {
        const ids = answers.map((answer) => read(answer).id);
        same(ids, keys, 'the loaded ids');
        same(requests, keys.length, 'the number of requests');
      },
    };
  };
}

const cacheSides = (libraries, options) =>
  Object.fromEntries(libraries.map((library) => [library, cacheSide(library, options)]));

export const asyncLines = {
  'load-keys': {
    title: 'Loading all keys of a cache at once',
    targets: [
      { against: 'TanStack', atMost: 1 / 3, headline: 'Filling a cache' },
      { against: 'traits', headline: 'Filling a cache' },
    ],
    sides: cacheSides(['snap', 'TanStack', 'traits'], {}),
  },

  'keys-in-turn': {
    title: 'Loading 5,000 keys in turn',
    targets: [{ against: 'TanStack', atMost: 1 / 3 }],
    sides: cacheSides(['snap', 'TanStack'], { count: 5_000, inTurn: true }),
  },

  'cache-hit': {
    title: 'A cache hit',
    targets: [{ against: 'TanStack', atMost: 1 / 3 }],
    sides: cacheSides(['snap', 'TanStack'], { warm: true }),
  },

  'one-key': {
    title: 'One watched key settles; only its reader recomputes',
    targets: [{}],
    sides: {
      async snap(bench) {
        const [settling, ...others] = keysOf(bench.scale);
        let answer;
        const book = keyedProcess(bench, (id) =>
          id === settling ? new Promise((resolve) => (answer = resolve)) : id,
        );
        await Promise.all(others.map((key) => book(key)));
        const pending = book(settling);

        const recomputed = [];
        const readers = [settling, ...others].map((key) =>
          computed(() => (recomputed.push(key), [book.select(key).status(), book.select(key).value()])),
        );
        const readAll = () => readers.map((reader) => reader());
        readAll();
        recomputed.length = 0;

        return {
          run: () => (answer('settled'), pending),
          check() {
            same(readAll()[0], ['resolved', 'settled'], 'the settled key');
            same(recomputed, [settling], 'the keys whose readers recomputed');
          },
        };
      },
    },
  },
};
