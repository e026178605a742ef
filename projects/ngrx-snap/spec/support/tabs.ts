import {
  type ApplicationRef,
  createEnvironmentInjector,
  ErrorHandler,
  runInInjectionContext,
  signal,
  type Type,
} from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { provideUser } from 'ngrx-snap';
import { MemoryStorageProvider } from 'ngrx-snap/storage';

const open: ApplicationRef[] = [];
afterEach(() => {
  for (const app of open.splice(0)) if (!app.destroyed) app.destroy();
  localStorage.clear();
});

/** An application of its own, as a browser tab has. Tabs that are given one `memory` share their storage. */
export async function openTab({
  user: first = 'ann' as string | null,
  memory = new MemoryStorageProvider() as object,
  providers = ((user) => [provideUser(() => user)]) as (user: () => string | null) => any[],
} = {}) {
  const user = signal(first);
  const errors: any[] = [];
  const app = await createApplication({
    providers: [
      { provide: ErrorHandler, useValue: { handleError: (error: unknown) => errors.push(error) } },
      { provide: MemoryStorageProvider, useValue: memory },
      providers(user),
    ],
  });
  open.push(app);

  return {
    user,
    errors,
    app,
    memory: memory as MemoryStorageProvider,
    tick: () => app.tick(),
    /** Sets the user, and runs the effects. */
    become(name: string | null) {
      user.set(name);
      app.tick();
    },
    inject: <T>(use: () => T) => runInInjectionContext(app.injector, use),
    /** An instance that lives as long as a component would. */
    create(Store: Type<any>): any {
      const injector = createEnvironmentInjector([Store], app.injector);
      injector.onDestroy(app.injector.onDestroy(() => injector.destroy()));
      return Object.assign(injector.get(Store), { destroy: () => injector.destroy() });
    },
  };
}

export type Tab = Awaited<ReturnType<typeof openTab>>;

/** The slices in a record, if there is one. */
export const stateIn = (memory: { get(key: string): unknown }, key: string) =>
  JSON.parse((memory.get(key) as string) ?? '{}').state;
