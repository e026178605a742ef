import { provideHttpClient } from '@angular/common/http';
import { restSource } from 'ngrx-snap/crud';
import { serve } from '../../spec/support/http-server';
import { codeOf, setUp } from './support';

it("fails a queued write as dropped, once its route's HttpClient is destroyed", async () => {
  const server = await serve((_, response) => response.end('{ "id": 1 }'));
  const { store, destroy } = setUp({
    providers: [provideHttpClient()],
    source: () => restSource({ url: server.url }),
  });
  const runs = [store.patchOne({ id: 1, title: 'First' }), store.patchOne({ id: 1, price: 2 })];
  destroy();
  const outcomes = await Promise.all(runs);
  await server.close();
  expect(outcomes.map(codeOf)).toEqual(['success', 'dropped']);
});
