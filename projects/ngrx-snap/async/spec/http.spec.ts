import { HttpClient, provideHttpClient } from '@angular/common/http';
import { TestBed } from '@angular/core/testing';
import type { RequestListener } from 'node:http';
import { serve } from '../../spec/support/http-server';
import { deferred } from '../../spec/support/promises';
import { ABORTED, read, success } from './support';

let server: Awaited<ReturnType<typeof serve>>;
afterEach(() => server.close());

async function setup(handler: RequestListener, options = {}) {
  const paths: unknown[] = [];
  server = await serve((request, response) => (paths.push(request.url), handler(request, response)));
  TestBed.configureTestingModule({ providers: [provideHttpClient()] });
  const http = TestBed.inject(HttpClient);
  return { paths, process: read({ run: (path: string) => http.get(server.url + path), ...options }).process };
}

describe('against a real server', () => {
  it('closes the connection of a superseded read', async () => {
    const [arrived, closed] = [deferred(), deferred<boolean>()];
    const { process } = await setup((request, response) => {
      if (request.url === '/fast') return void response.end('"fast"');
      response.on('close', () => closed.resolve(response.writableEnded));
      arrived.resolve();
    });
    const slow = process('/slow');
    await arrived.promise;
    expect([await process('/fast'), await slow, await closed.promise]).toEqual([
      success('fast'),
      ABORTED,
      false,
    ]);
  });

  it('makes one request for three equal calls', async () => {
    const { process, paths } = await setup((_, response) => response.end('7'));
    expect(await Promise.all([process('/7'), process('/7'), process('/7')])).toEqual([7, 7, 7].map(success));
    expect(paths).toEqual(['/7']);
  });

  it('waits for the Retry-After of a 503', async () => {
    const times: number[] = [];
    const { process } = await setup(
      (_, response) =>
        times.push(Date.now()) > 1
          ? response.end('"up"')
          : response.writeHead(503, { 'Retry-After': '1' }).end(),
      { retry: { count: 1, delay: 0 } },
    );
    expect(await process('/')).toEqual(success('up'));
    // A lower bound only, so a slow machine cannot fail it.
    expect(times[1] - times[0]).toBeGreaterThan(950);
  });

  it('does not retry a 404', async () => {
    const { process, paths } = await setup((_, response) => response.writeHead(404).end(), {
      retry: { count: 3, delay: 0 },
    });
    expect(await process('/none')).toMatchObject({ status: 'error', error: { status: 404 } });
    expect(paths).toEqual(['/none']);
  });
});
