import type { HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { SwitchesStore } from './switches-store';

/** Asks the backend to be slow, or to fail, as the demo switches say. */
export const switchesInterceptor: HttpInterceptorFn = (request, next) => {
  const switches = inject(SwitchesStore);
  let headers = request.headers.set('X-Demo-Latency', `${switches.latency()}`);

  if (request.method !== 'GET' && switches.failNextWrite()) {
    switches.set({ failNextWrite: false });
    headers = headers.set('X-Demo-Fail', 'true');
  }
  return next(request.clone({ headers }));
};
