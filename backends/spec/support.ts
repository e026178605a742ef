import { provideHttpClient, withFetch } from '@angular/common/http';
import { TestBed } from '@angular/core/testing';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { restSource } from 'ngrx-snap/crud';
import { setUp } from '../../projects/ngrx-snap/crud/spec/support';

const INSTALL = 'See "Testing against real servers" in docs/backends.md for what to install.';

function commandFor(name: string, folder: string): string[] {
  // Debian's packages are for Debian's own Python.
  if (name === 'django') return [process.env['PYTHON'] ?? '/usr/bin/python3', 'django_books.py', folder];
  if (name === 'laravel')
    return ['php', '-q', '-d', 'error_reporting=E_ERROR', '-S', '127.0.0.1:0', 'laravel.php'];
  const [file, ...args] = name.split(' ');
  return [process.execPath, `${file}.mjs`, ...args];
}

/** Runs a server with 25 books for the tests of this block. Gives a function that makes a store over it. */
export function useServer(name: string) {
  let origin: string;
  let stop: () => Promise<void>;

  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), 'ngrx-snap-backend-'));
    const [command, ...args] = commandFor(name, folder);
    const child = spawn(command, args, {
      cwd: join(__dirname, '../servers'),
      env: { ...process.env, DATA_FOLDER: folder },
    });
    const closed = once(child, 'close').catch(String);
    stop = async () => {
      child.kill();
      await closed;
      rmSync(folder, { recursive: true });
    };
    origin = await new Promise((resolve, reject) => {
      let output = '';
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (chunk) => {
          output += chunk;
          const address = /http:\/\/127\.0\.0\.1:\d+/.exec(output);
          if (address) resolve(address[0]);
        });
      }
      closed.then((why) => reject(new Error(`${name} did not start (${why}). ${INSTALL}\n${output}`)));
    });
  });
  beforeEach(() => TestBed.configureTestingModule({ providers: [provideHttpClient(withFetch())] }));
  afterAll(() => stop());

  return (path: string, rest: object = {}, crud: object = {}) =>
    setUp({ source: () => restSource({ url: origin + path, ...rest }), ...crud }).store;
}

export const prices = (store: any): number[] => store.entities().map((book: any) => book.price);

/** The prices of the books with these numbers, up or down. */
export const pricesFrom = (first: number, last: number) =>
  Array.from(
    { length: Math.abs(last - first) + 1 },
    (_, index) => (first + index * Math.sign(last - first)) * 10,
  );
