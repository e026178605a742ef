import { assertInInjectionContext, type Injector, untracked } from '@angular/core';
import { getState, type StateSource, type WritableStateSource } from '@ngrx/signals';
import { assertSlices, type Cause, observe, patchAs, perStore, type Slices } from 'ngrx-snap/internal';

/** Options of `mirror`. */
export interface MirrorOptions<From, To> {
  /** Turns the source's value into the target's. Default: the value as it is. */
  map?: (value: From) => To;
  /** Needed outside an injection context. The mirror stops when it is destroyed. Default: the current injector. */
  injector?: Injector;
}

type Slice = readonly [store: object, key: PropertyKey];

interface MirrorCause extends Cause {
  /** The slices that the change has come through. It is not copied back into any of them. */
  readonly trail?: readonly Slice[];
}

/** The same for a store and for the view of it that a feature gets. */
const identityOf = /* @__PURE__ */ perStore(() => ({}));

/**
 * Copies a slice into another store's state, now and on each change, until the returned function is called or
 * the injection context is destroyed. Use it to start late, or to have the copy stored; otherwise use `withMirror`.
 *
 * @example
 * withHooks({ onInit: (store) => void mirror(inject(Session), 'user', store, 'author', { map: (user) => user.name }) });
 */
export function mirror<
  Source extends object,
  SourceKey extends keyof Source,
  Target extends object,
  TargetKey extends keyof Target,
>(
  source: StateSource<Source>,
  sourceKey: SourceKey,
  target: WritableStateSource<Target>,
  targetKey: TargetKey,
  ...[options]: [Source[SourceKey]] extends [Target[TargetKey]]
    ? [options?: MirrorOptions<Source[SourceKey], Target[TargetKey]>]
    : [options: MirrorOptions<Source[SourceKey], Target[TargetKey]> & { map: unknown }]
): () => void {
  if (typeof ngDevMode !== 'undefined' && ngDevMode) {
    if (!options?.injector) assertInInjectionContext(mirror);
    assertSlices(source, 'mirror', [sourceKey]);
    assertSlices(target, 'mirror', [targetKey]);
  }
  const from: Slice = [identityOf(source), sourceKey];
  const into = identityOf(target);
  const shown = (): Source[SourceKey] => getState(source)[sourceKey];

  const copy = (value: Source[SourceKey], { origin, trail = [] }: MirrorCause): void => {
    if (trail.some(([store, key]) => store === into && key === targetKey)) return;
    const cause: MirrorCause = {
      origin: origin === 'devtools' ? origin : 'remote',
      label: `mirror ${String(sourceKey)}`,
      trail: [...trail, from],
    };
    patchAs(target, cause, { [targetKey]: options?.map ? options.map(value) : value } as Slices);
  };

  const stop = observe(
    source,
    ({ cause, keys, previous, state }) => {
      if (state === previous || !keys.includes(sourceKey)) return;
      // A change that is already overtaken is not copied, or two mirrors could swap values instead of agreeing.
      const value = shown();
      if (Object.is(value, state[sourceKey])) copy(value, cause);
    },
    options?.injector,
  );
  try {
    untracked(() => copy(shown(), { origin: 'remote' }));
  } catch (error) {
    stop();
    throw error;
  }
  return stop;
}
