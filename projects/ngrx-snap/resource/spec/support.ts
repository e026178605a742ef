import { provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { signalStore } from '@ngrx/signals';
import { flushMicrotasks } from '../../spec/support/promises';
import { createStore } from '../../spec/support/stores';

/** Runs effects, and lets answers arrive. */
export async function settle() {
  TestBed.tick();
  await flushMicrotasks();
  TestBed.tick();
}

/** Creates a store of these features in an app whose requests the test answers. */
export function start(features: unknown[], providers: unknown[] = []) {
  TestBed.configureTestingModule({ providers: [provideHttpClient(), provideHttpClientTesting(), providers] });
  const http = TestBed.inject(HttpTestingController);
  const { store, destroy } = createStore<any>((signalStore as any)({ protectedState: false }, ...features));

  /** The requests since the last call that are still wanted. */
  const requests = async () => {
    await settle();
    return http.match(() => true).filter(({ cancelled }) => !cancelled);
  };
  const answer = async (url: string, body: unknown, status = 200) => {
    const open = await requests();
    expect(open.map(({ request }) => request.url)).toEqual([url]);
    open[0].flush(body as object, { status, statusText: String(status) });
    await settle();
  };
  return { store, destroy, requests, answer };
}
