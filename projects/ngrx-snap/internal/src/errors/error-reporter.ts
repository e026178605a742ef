import { type EnvironmentInjector, ErrorHandler, inject, InjectionToken, Injector } from '@angular/core';

export const ROOT_INJECTOR = /* @__PURE__ */ new InjectionToken<Injector>('ngrx-snap', {
  factory: () => inject(Injector),
});

/**
 * Makes a function that hands errors to Angular's `ErrorHandler` and never throws.
 *
 * The handler is looked up late, because an application's handler may itself inject a store. A write can fail
 * after its store's injector is gone; the root's handler takes over then.
 */
export function errorReporter(injector: Injector): (error: unknown) => void {
  const root = injector.get(ROOT_INJECTOR, injector);

  return (error) => {
    try {
      ((injector as EnvironmentInjector).destroyed ? root : injector).get(ErrorHandler).handleError(error);
    } catch {
      console.error(error);
    }
  };
}
