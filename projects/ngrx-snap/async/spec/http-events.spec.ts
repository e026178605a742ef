import { HttpClient, HttpEventType, HttpResponse, provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { BehaviorSubject, of } from 'rxjs';
import { z } from 'zod';
import { read, success, write } from './support';

const sent = (loaded: number) => ({ type: HttpEventType.UploadProgress, loaded, total: 100 }) as const;

function setup(options: object = {}) {
  TestBed.configureTestingModule({ providers: [provideHttpClient(), provideHttpClientTesting()] });
  const http = TestBed.inject(HttpClient);
  const run = (name: string) => http.post(`/${name}`, 'file', { observe: 'events', reportProgress: true });
  return { upload: write({ run, ...options }).process, server: TestBed.inject(HttpTestingController) };
}

afterEach(() => jest.useRealTimers());

describe('a run that returns HttpClient events', () => {
  it('shows each event and the progress, and ends with the response', async () => {
    const onSuccess = jest.fn();
    const { upload, server } = setup({ onSuccess });
    const run = upload('a');
    const request = server.expectOne('/a');
    expect([upload.status(), upload.value(), upload.progress()]).toEqual(['loading', { type: 0 }, undefined]);

    request.event(sent(40));
    expect([upload.isLoading(), upload.value(), upload.progress()]).toEqual([
      true,
      sent(40),
      { loaded: 40, total: 100 },
    ]);
    request.event({ type: HttpEventType.DownloadProgress, loaded: 3 });
    expect(upload.progress()).toEqual({ loaded: 3, total: undefined });

    request.flush('done');
    expect(await run).toEqual(success(expect.any(HttpResponse)));
    expect([upload.status(), upload.value().body, upload.progress()]).toEqual([
      'resolved',
      'done',
      undefined,
    ]);
    expect(onSuccess.mock.calls.map(([event]) => event.type)).toEqual([0, 1, 3, 4]);
  });

  it('fails with a 413, and refreshes no read', async () => {
    const { upload, server } = setup();
    const list = read({ params: of(1), refreshOn: upload });
    await list.api.answer(0, []);
    const run = upload('a');
    const request = server.expectOne('/a');
    request.event(sent(40));
    request.flush('', { status: 413, statusText: 'Too large' });
    expect(await run).toMatchObject({ status: 'error', error: { status: 413 } });
    expect([upload.value(), upload.progress(), list.api.sent()]).toEqual([undefined, undefined, [1]]);
  });

  it('checks only the response against the output schema', async () => {
    const { upload, server } = setup({ output: z.object({ body: z.string().optional() }) });
    const [refused, invalid, accepted] = [upload('a'), upload('b'), upload('c')];
    const request = server.expectOne('/a');
    request.event(sent(40));
    expect([upload.isLoading(), upload.progress()?.loaded]).toEqual([true, 40]);
    request.flush('', { status: 413, statusText: 'Too large' });
    server.expectOne('/b').flush(7);
    server.expectOne('/c').flush('done');
    expect(await Promise.all([refused, invalid, accepted])).toMatchObject([
      { error: { status: 413 } },
      { error: { code: 'invalid-output' } },
      success({ body: 'done' }),
    ]);
  });

  it('keeps the next write waiting, and shows the progress of the one under way', () => {
    const { upload, server } = setup();
    void upload('a');
    void upload('b');
    const first = server.expectOne('/a');
    first.event(sent(40));
    server.expectNone('/b');
    expect(upload.progress()?.loaded).toBe(40);
    first.flush('');
    server.expectOne('/b');
  });

  it('has a progress for each key', () => {
    const { upload, server } = setup({ key: true });
    void upload('a');
    void upload('b');
    server.expectOne('/a').event(sent(10));
    server.expectOne('/b').event(sent(20));
    expect([upload.select('a'), upload].map(({ progress }) => progress()?.loaded)).toEqual([10, 20]);
  });

  it('is cut off by abort, and leaves no trace', () => {
    const { upload, server } = setup();
    const run = upload('a');
    const request = server.expectOne('/a');
    request.event(sent(40));
    run.abort();
    expect([request.cancelled, upload.status(), upload.value(), upload.progress()]).toEqual([
      true,
      'idle',
      undefined,
      undefined,
    ]);
  });

  it('times out only when it stalls, and is retried from nothing', () => {
    jest.useFakeTimers();
    const { upload, server } = setup({ timeout: 1000, retry: { count: 1, delay: () => 1 } });
    void upload('a');
    const request = server.expectOne('/a');
    for (const loaded of [10, 20, 30]) {
      jest.advanceTimersByTime(900);
      request.event(sent(loaded));
    }
    expect(request.cancelled).toBe(false);
    jest.advanceTimersByTime(1001);
    server.expectOne('/a');
    expect([request.cancelled, upload.progress()]).toEqual([true, undefined]);
  });
});

it('takes a row that has the fields of an event, and more', async () => {
  const row = { id: 7, type: 1, loaded: 3 };
  expect(await read({ run: () => new BehaviorSubject(row) }).process(1)).toEqual(success(row));
});

it.each([read, write])('takes an answer that only looks like an event', async (create) => {
  const { process } = create({ run: () => of({ type: 0 }) });
  expect([await process(1), process.value()]).toEqual([success({ type: 0 }), { type: 0 }]);
});
