import { HttpErrorResponse, type HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { throwError } from 'rxjs';
import { SwitchesStore } from './switches-store';

/** Asks the backend to be slow or to fail, or keeps the request from it, as the demo switches say. */
export const switchesInterceptor: HttpInterceptorFn = (request, next) => {
  const switches = inject(SwitchesStore);
  if (switches.offline()) return throwError(() => new HttpErrorResponse({ status: 0, url: request.url }));
  let headers = request.headers.set('X-Demo-Latency', `${switches.latency()}`);

  if (request.method !== 'GET' && switches.failNextWrite()) {
    switches.set({ failNextWrite: false });
    headers = headers.set('X-Demo-Fail', 'true');
  }
  return next(request.clone({ headers }));
};
