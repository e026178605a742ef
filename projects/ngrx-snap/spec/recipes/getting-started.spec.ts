import {
  HttpErrorResponse,
  type HttpInterceptorFn,
  provideHttpClient,
  withInterceptors,
} from '@angular/common/http';
import { TestBed } from '@angular/core/testing';
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { switchMap, throwError, timer } from 'rxjs';
import { installExtension, removeExtension } from '../../devtools/spec/fake-extension';
import { captureErrors } from '../support/stores';
import { eventually, readPage, runPage, settle } from './support';

const PAGE = 'docs/getting-started.md';
const { App, BookStore } = runPage(PAGE);

let backend: ChildProcess;
let origin: string;
let isDown: boolean;

beforeEach(async () => {
  localStorage.clear();
  isDown = false;
  backend = spawn(process.execPath, [join(__dirname, '../../crud/spec/json-server.mjs'), '0.17']);
  origin = `http://127.0.0.1:${await once(backend.stdout!, 'data')}`;
  const { books } = JSON.parse(/```json(.*?)```/s.exec(readPage(PAGE))![1]);
  for (const book of books) await askServer('POST', book);
});
afterEach(() => {
  removeExtension();
  backend.kill();
});

async function askServer(method: string, body?: object): Promise<any> {
  const sent = httpRequest(`${origin}/books`, { method, headers: { 'Content-Type': 'application/json' } });
  const [response] = await once(sent.end(JSON.stringify(body)), 'response');
  return json(response);
}

const titlesOnServer = async () => (await askServer('GET')).map(({ title }) => title);
const inputs = () => [...document.querySelectorAll<HTMLInputElement>('li input')];
const titles = () => inputs().map(({ value }) => value);
const bothHave = (...expected: string[]) =>
  eventually(async () => {
    expect([titles(), await titlesOnServer()]).toEqual([expected, expected]);
    expect(TestBed.inject<any>(BookStore).isSaving()).toBe(false);
  });

/** Starts the app anew, as a reload does. */
async function load() {
  TestBed.resetTestingModule();
  captureErrors();
  const toBackend: HttpInterceptorFn = (request, next) =>
    isDown
      ? timer(0).pipe(switchMap(() => throwError(() => new HttpErrorResponse({ status: 0 }))))
      : next(request.clone({ url: origin + new URL(request.url).pathname }));
  TestBed.configureTestingModule({ providers: [provideHttpClient(withInterceptors([toBackend]))] });
  TestBed.createComponent(App);
  await eventually(() => expect(TestBed.inject<any>(BookStore).isLoading()).toBe(false));
  await settle();
}

function click(label: string) {
  [...document.querySelectorAll('button')].find((button) => button.textContent === label)!.click();
  TestBed.tick();
}

function renameFirst(title: string) {
  inputs()[0].value = title;
  inputs()[0].dispatchEvent(new Event('change'));
  TestBed.tick();
}

it('edits, adds and deletes, and undoes each on the server', async () => {
  await load();
  renameFirst('Persuasion');
  await bothHave('Persuasion', 'Middlemarch');
  document.querySelector('input')!.value = 'Kim';
  click('Add');
  expect(titles()).toEqual(['Persuasion', 'Middlemarch', 'Kim']);
  await bothHave('Persuasion', 'Middlemarch', 'Kim');
  click('Delete');
  await bothHave('Middlemarch', 'Kim');

  for (let step = 0; step < 3; step++) click('Undo');
  await eventually(async () =>
    expect([titles().sort(), (await titlesOnServer()).sort()]).toEqual([
      ['Emma', 'Middlemarch'],
      ['Emma', 'Middlemarch'],
    ]),
  );
  click('Redo');
  await eventually(async () => expect(await titlesOnServer()).toContain('Persuasion'));
});

it('travels in time without sending or storing', async () => {
  const monitor = installExtension();
  await load();
  monitor.open();
  const loaded = monitor.history.stagedActionIds.at(-1);
  renameFirst('Persuasion');
  await bothHave('Persuasion', 'Middlemarch');
  expect(JSON.stringify(monitor.history.actionsById)).toContain('[books]');

  monitor.jump(loaded);
  await settle();
  expect(titles()[0]).toBe('Emma');
  TestBed.resetTestingModule();
  expect((await titlesOnServer())[0]).toBe('Persuasion');
  expect(localStorage.getItem('books')).toContain('Persuasion');
});

it('shows the stored books without a backend, and takes a failed edit back', async () => {
  await load();
  isDown = true;
  await load();
  expect(titles()).toEqual(['Emma', 'Middlemarch']);
  expect(document.querySelector('[role=alert]')).not.toBeNull();

  renameFirst('Persuasion');
  expect(document.querySelector('li')!.textContent).toContain('Saving');
  await bothHave('Emma', 'Middlemarch');
});
