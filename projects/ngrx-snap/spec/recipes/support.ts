// The recipes' tests run the code of the manual's pages, so that the two cannot differ.
// `npm run check:docs` checks the same code's types.
import { provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import type { EnvironmentProviders, Provider } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { captureErrors } from '../support/stores';

const compilerOptions = {
  module: ts.ModuleKind.CommonJS,
  target: ts.ScriptTarget.ES2022,
  experimentalDecorators: true,
};

export const readPage = (path: string) => readFileSync(join(__dirname, '../../../..', path), 'utf8');

/**
 * Runs a page's `ts` blocks, and gives their exports. Blocks with `file=name.ts` are a module of that name. `given` has
 * the names that the page uses without importing them.
 */
export function runPage(path: string, given: Record<string, unknown> = {}): Record<string, any> {
  const sources = new Map<string, string>();
  for (const [, name = 'page', code] of readPage(path).matchAll(
    /^```ts(?: file=([\w-]+)\.ts)?$(.*?)^```/gms,
  )) {
    sources.set(`./${name}`, (sources.get(`./${name}`) ?? '') + code);
  }

  const modules = new Map<string, object>();
  for (const [name, source] of sources) {
    const exported = {};
    const load = (id: string) => modules.get(id) ?? jest.requireActual(id);
    const scope = { ...given, require: load, exports: exported };
    new Function(...Object.keys(scope), ts.transpile(source, compilerOptions))(...Object.values(scope));
    modules.set(name, exported);
  }
  return Object.assign({}, ...modules.values());
}

/** Sets up an app whose requests the test answers. */
export function setUpApp(...providers: (Provider | EnvironmentProviders)[]) {
  const errors = captureErrors();
  TestBed.configureTestingModule({
    providers: [provideHttpClient(), ...providers, provideHttpClientTesting()],
  });
  const http = TestBed.inject(HttpTestingController);

  /** Waits for a request such as `GET /api/books?page=1`. */
  const request = (line: string) =>
    eventually(() =>
      http.expectOne(({ method, urlWithParams }) => `${method} ${urlWithParams}` === line, line),
    );

  async function answer(line: string, body: object | null, { status = 200, headers = {} } = {}) {
    const found = await request(line);
    found.flush(body, { status, statusText: String(status), headers });
    await settle();
    return found.request;
  }
  return { errors, http, request, answer };
}

/** Lets answers arrive, and renders. */
export async function settle() {
  await new Promise((resolve) => setTimeout(resolve, 5));
  TestBed.tick();
}

/** Repeats a check until it no longer throws. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + 15_000;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await settle();
    }
  }
}
