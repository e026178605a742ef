import {
  HttpBackend,
  HttpClient,
  HttpXhrBackend,
  provideHttpClient,
  withInterceptors,
} from '@angular/common/http';
import { createEnvironmentInjector, EnvironmentInjector, inject, InjectionToken } from '@angular/core';
import { switchesInterceptor } from '../switches/switches-interceptor';

/** The shop's own `HttpClient` uses `fetch`, which reports no upload progress. This one uses `XMLHttpRequest`. */
export const UPLOAD_CLIENT = new InjectionToken<HttpClient>('upload client', {
  factory: () =>
    createEnvironmentInjector(
      [
        provideHttpClient(withInterceptors([switchesInterceptor])),
        { provide: HttpBackend, useExisting: HttpXhrBackend },
      ],
      inject(EnvironmentInjector),
    ).get(HttpClient),
});
