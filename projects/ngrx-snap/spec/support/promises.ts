/** A promise that the test settles by hand. */
export function deferred<T = void>() {
  let resolve!: (value: T) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<T>((...settle) => ([resolve, reject] = settle));
  return { promise, resolve, reject };
}

/** Lets promise chains run, with real or fake timers. */
export async function flushMicrotasks() {
  for (let turn = 0; turn < 50; turn++) await undefined;
}
