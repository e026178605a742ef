// The entry of the bundle that is measured. It runs under jsdom and in Chromium.
import { createEnvironmentInjector, ErrorHandler } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { provideDevtools } from 'ngrx-snap/devtools';
import { IDBStorageProvider, LocalStorageProvider } from 'ngrx-snap/storage';
import { lines } from './lines/index.mjs';

const ROUNDS = 9;
/** A side that has used this much time, with its set-up and checks, sits out the remaining rounds. */
const TIME_PER_SIDE = 3_000;

const inChromium = typeof process === 'undefined';
const nextTask = () => new Promise((resolve) => setTimeout(resolve));

/** In Node, the process's CPU time, which other work on the machine hardly changes. A page has only the wall clock. */
function now() {
  if (inChromium) return performance.now();
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

class CannotRunHere extends Error {}

function storageProvider(kind, scale) {
  if (kind === 'IndexedDB' && !inChromium) throw new CannotRunHere('jsdom has no IndexedDB');
  if (kind === 'localStorage' && inChromium && scale > 1)
    throw new CannotRunHere("past localStorage's quota");
  return kind === 'IndexedDB' ? IDBStorageProvider : LocalStorageProvider;
}

async function usedHeap({ collections = 1 } = {}) {
  // What the compiler still holds during the first collection goes in the second.
  for (let count = 0; count < collections; count++) {
    await nextTask();
    globalThis.gc();
  }
  return inChromium ? 0 : process.memoryUsage().heapUsed;
}

/** The longest wait between messages that follow one another. The Long Tasks API sees nothing under 50 ms. */
function watchLongestTask() {
  const { port1, port2 } = new MessageChannel();
  let longest = 0;
  let last = now();
  const beat = () => {
    const time = now();
    longest = Math.max(longest, time - last);
    last = time;
    port2.postMessage(0);
  };
  port1.onmessage = beat;
  beat();
  return () => (beat(), port1.close(), longest);
}

async function takeSample(side, { scale, ids }, keepAlive) {
  const errors = [];
  const heapAtStart = await usedHeap({ collections: 2 });
  const app = await createApplication({
    providers: [
      provideDevtools({ production: true }),
      { provide: ErrorHandler, useValue: { handleError: (error) => errors.push(error) } },
    ],
  });
  const injectors = [];
  const injectorOf = new Map();
  try {
    const {
      run,
      check,
      operations = 1,
    } = await side({
      scale,
      ids,
      injector: app.injector,
      key: crypto.randomUUID(),
      storage: (kind) => storageProvider(kind, scale),
      create(Store) {
        injectors.push(createEnvironmentInjector([Store], app.injector));
        const store = injectors.at(-1).get(Store);
        injectorOf.set(store, injectors.at(-1));
        return store;
      },
      destroy: (store) => injectorOf.get(store).destroy(),
    });

    const heapBefore = await usedHeap();
    const stopWatching = inChromium ? watchLongestTask() : undefined;
    const start = now();
    const result = await run();
    const time = (now() - start) / operations;
    const longestTask = stopWatching?.();
    const heapAfter = await usedHeap();

    await check(result);
    keepAlive?.push(run, check, app);
    if (errors.length) throw errors[0];
    return { time, longestTask, kept: heapAfter - heapBefore, memory: heapAfter - heapAtStart };
  } finally {
    for (const injector of injectors) if (!injector.destroyed) injector.destroy();
    app.destroy();
    localStorage.clear();
  }
}

/** Lets the sides take turns: all, or `only` those named. Returns each one's `samples`, or why it was `skipped`. */
async function measure(id, { rounds, only, ...data }) {
  const chosen = Object.entries(lines[id].sides).filter(([name]) => !only || only.includes(name));
  const sides = chosen.map(([name, side]) => ({
    name,
    side,
    samples: [],
    spent: 0,
  }));
  // V8 drops compiled code with the last object of a shape that it knew. An app always has some stores, so each
  // side's first objects stay, or a short line would measure little but the compiler starting over in each round.
  const warmUps = [];
  for (let round = 0; round <= (rounds ?? ROUNDS); round++) {
    for (const turn of round % 2 ? [...sides].reverse() : sides) {
      if (turn.skipped || (!rounds && turn.spent > TIME_PER_SIDE)) continue;
      const start = now();
      try {
        turn.samples.push(await takeSample(turn.side, data, round ? undefined : warmUps));
      } catch (error) {
        if (!(error instanceof CannotRunHere))
          throw new Error(`${turn.name}: ${error.message}`, { cause: error });
        turn.skipped = error.message;
      }
      turn.spent += now() - start;
    }
  }
  // The first round warms up, unless it was the only one.
  return sides.map(({ name, skipped, samples }) => ({
    name,
    skipped,
    samples: samples.slice(samples.length > 1 ? 1 : 0),
  }));
}

globalThis.bench = {
  measure,
  lines: Object.entries(lines).map(([id, { sides, targets, ...line }]) => ({
    id,
    scales: [1, 10],
    constant: [],
    ...line,
    targets: targets.map((target) => ({ side: Object.keys(sides)[0], metric: 'time', ...target })),
  })),
};
