// Puts the parts of a read or a write together. `asyncProcess` and `asyncMutation` call it.
import { DestroyRef, inject, Injector, untracked } from '@angular/core';
import { type Run, SnapError } from 'ngrx-snap';
import {
  beforeCallOf,
  CALL_DEFAULTS,
  isInjectionContext,
  type Session,
  watchTriggers,
} from 'ngrx-snap/internal';
import type { Entry } from '../cache/entry';
import { attempt } from '../calls/attempt';
import { ProcessHost } from '../calls/process-host';
import type { ParamsSource, Process } from '../models';
import { Follower } from '../triggers/follower';
import { ProcessViews } from '../views/process-views';
import { assertSettings } from './assert-settings';
import { mutationPort } from './mutation-port';
import { PROCESS_OWNER, type ProcessControl } from './process-control';
import { ProcessEngine } from './process-engine';
import { type AnyOptions, mergeOptions, type ProcessKind } from './settings';

/** Returns `never`, so that each caller can declare its own return type. */
export function createProcess(options: AnyOptions, kind: ProcessKind): never {
  const { write } = kind;
  const injector = options.injector ?? inject(Injector);
  const owner = isInjectionContext() ? inject(PROCESS_OWNER, { optional: true }) : null;
  const defaults = injector.get(CALL_DEFAULTS);
  const settings = mergeOptions(options, write ? defaults.writes : defaults.reads, kind);
  if (typeof ngDevMode !== 'undefined' && ngDevMode) assertSettings(settings, { inStore: !!owner });

  const host = new ProcessHost(settings, injector, owner?.store);
  const engine = new ProcessEngine(settings, host, (entry) => views.update(entry));
  const { cache } = engine;
  const followers = new Set<Follower>();
  let waitingForStart: (() => void)[] | undefined = [];

  const refreshFollowed = (only?: Entry): void => {
    for (const follower of followers) {
      const params = follower.current();
      if (params !== undefined) engine.refresh(params, only);
    }
  };
  const invalidate = (only?: Entry): void => {
    engine.invalidate(only);
    if (!write) refreshFollowed(only);
  };
  const poll = (): void => {
    if (followers.size) refreshFollowed();
    else if (!cache.current?.busy) void engine.reload(cache.current);
  };
  const views: ProcessViews = new ProcessViews(engine, invalidate);

  const connect = (source: ParamsSource<unknown>, caller: Injector): { destroy(): void } => {
    let follower: Follower | undefined;
    let last: Run<unknown> | undefined;
    let ended = host.destroyed;

    const onParams = (params: unknown): void => {
      const previous = last;
      last = params === undefined ? undefined : engine.call(params);
      // A queue deals with the earlier call for its key. It hears nothing of other keys, or of params going away.
      if (!write && (!last || (settings.key && settings.debounceTime))) previous?.abort();
    };
    const start = (): void => {
      if (ended) return;
      follower = new Follower(source, caller, engine, onParams);
      followers.add(follower);
    };
    const destroy = (): void => {
      ended = true;
      follower?.destroy();
      followers.delete(follower as Follower);
    };
    const unregister = ended ? undefined : caller.get(DestroyRef).onDestroy(destroy);
    if (waitingForStart) waitingForStart.push(start);
    else untracked(start);
    return {
      destroy: () => {
        if (!ended) unregister?.();
        destroy();
      },
    };
  };

  const restartFollowers = ({ reload }: { reload: boolean }): void => {
    for (const follower of followers) {
      follower.forget();
      if (reload && !write) follower.repeatForgotten();
    }
  };
  /** The stretch without a user for which followed params were loaded in place of a user's. */
  let standIn: Session | undefined;
  const stopFollowingUser = host.sessions?.onChange((change) => {
    if (change.userLeft && host.startedSession !== change.to) {
      engine.reset();
      restartFollowers({ reload: false });
      // Neither what the last user has left nor what the reset brings is a write of the next one's.
      if (write) change.afterResets.push(() => followers.forEach((follower) => follower.skip()));
    }
    // After a logout, a request could only be refused.
    const loggedOut =
      change.to.user === undefined && (change.resetsStores || (change.from.logout && host.endsWithResetAll));
    if (write || loggedOut) return;
    for (const follower of followers) follower.repeatForgotten();
    if (change.from === standIn && followers.size) invalidate();
    standIn = change.to.user === undefined ? change.to : undefined;
  });

  const control: ProcessControl = {
    write,
    host,
    port: {
      dump: () => cache.dump(),
      restore: (values, from) => {
        for (const value of values)
          void attempt(() => untracked(() => cache.restore(value, from)), host.report);
      },
      forget: () => {
        engine.forget();
        restartFollowers({ reload: true });
      },
      mutation: write ? mutationPort(host) : undefined,
      watch: (onChange) => {
        cache.savers.add(onChange);
        return () => cache.savers.delete(onChange);
      },
    },
    restart: ({ reload }) => {
      host.generation++;
      engine.reset();
      restartFollowers({ reload });
    },
    watch: (listener) => cache.watch((event) => void attempt(() => listener(event), host.report)),
  };

  const triggers = write
    ? undefined
    : watchTriggers(
        settings,
        injector,
        () => untracked(invalidate),
        () => untracked(poll),
      );
  host.destroyRef.onDestroy(() => {
    triggers?.unsubscribe();
    stopFollowingUser?.();
    for (const follower of followers) follower.destroy();
    followers.clear();
    if (!write) untracked(() => engine.abort());
  });

  if (settings.params) connect(settings.params, injector);
  const start = (): void => {
    const steps = waitingForStart ?? [];
    waitingForStart = undefined;
    for (const step of steps) untracked(step);
  };
  if (owner) owner.adopt(control, start);
  else start();

  const members: Pick<Process<unknown, unknown>, 'connect' | 'select'> = {
    connect: (source, given) =>
      connect(source, given?.injector ?? (isInjectionContext() ? inject(Injector) : injector)),
    select: (key) => {
      if (typeof ngDevMode !== 'undefined' && ngDevMode && !settings.key) {
        throw new SnapError('misuse', `"${host.name}" has no keys to select. Give it a "key" option.`);
      }
      return views.select(key);
    },
  };
  const beforeCall = owner ? beforeCallOf(owner.store) : [];
  const call = (params: unknown): Run<unknown> =>
    untracked(() => {
      for (const step of beforeCall) step();
      return engine.call(params);
    });
  Object.defineProperties(call, Object.getOwnPropertyDescriptors(views.root.view));
  return Object.assign(call, members, { ɵcontrol: control }) as never;
}
