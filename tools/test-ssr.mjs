// npm run test:ssr
// Renders a production build of tools/ssr-app on a server and hydrates it in Chromium. The backend sends no
// `Cache-Control`, which would turn Angular's HTTP transfer cache off.
import { formatDiagnostics, performCompilation, readConfiguration } from '@angular/compiler-cli';
import { expect } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { withPage } from './browser.mjs';
import { productionBundle } from './production-bundle.mjs';
import { builtManifest, root } from './workspace.mjs';

const source = join(root, 'tools/ssr-app');
const outDir = join(root, 'out-tsc/ssr');

async function build() {
  const { options } = readConfiguration(join(root, 'tsconfig.json'));
  const { diagnostics } = performCompilation({
    rootNames: ['browser.ts', 'server.ts'].map((name) => join(source, name)),
    options: { ...options, paths: {}, types: [], rootDir: source, outDir },
  });
  if (diagnostics.length) throw new Error(formatDiagnostics(diagnostics));

  const bundle = (name, more) =>
    productionBundle({
      entryPoints: [join(outDir, `${name}.js`)],
      outdir: outDir,
      outExtension: { '.js': '.mjs' },
      write: true,
      ...more,
    });
  await bundle('browser');
  await bundle('server', {
    platform: 'node',
    external: ['xhr2'],
    define: { ngDevMode: 'false', ngJitMode: 'false', ngServerMode: 'true', ngHmrMode: 'false' },
  });
  return import(pathToFileURL(join(outDir, 'server.mjs')));
}

builtManifest();
const { render } = await build();
let html;

async function onRequest({ url, headers }, response) {
  const send = (type, body, more) => response.writeHead(200, { 'Content-Type': type, ...more }).end(body);
  const [, name, id] = /^\/api\/(\w+)(?:\/(\d+))?/.exec(url) ?? [];
  const row = (number) => ({ id: number, title: `${name} row ${number}.` });

  if (url === '/browser.js') return send('text/javascript', readFileSync(join(outDir, 'browser.mjs')));
  if (url === '/') return send('text/html', (html = await render(`http://${headers.host}`)));
  if (!name) return response.writeHead(404).end();
  const rows = id ? row(+id) : Array.from({ length: 20 }, (_, index) => row(index + 1));
  return send('application/json', JSON.stringify(rows), { 'X-Total-Count': 95 });
}

await withPage(onRequest, async (page, origin) => {
  const requests = [];
  page.on('request', (request) => requests.push(new URL(request.url()).pathname));
  await page.goto(origin);
  await page.locator('body.stable').waitFor();

  const timesInPage = (name) => [1, 90].map((id) => html.split(`${name} row ${id}.`).length - 1);
  expect(html.split('20 of 95, and 90')).toHaveLength(4);
  expect(['cached', 'transferred', 'omitted'].map(timesInPage)).toEqual([
    [1, 1],
    [1, 1],
    [0, 0],
  ]);
  await expect(page.locator('p')).toHaveText(Array(3).fill('20 of 95, and 90'));
  expect(requests.filter((path) => path.startsWith('/api/')).sort()).toEqual([
    '/api/omitted',
    '/api/omitted/90',
  ]);
});
console.log('The browser shows what the server has rendered, and asks only for what was omitted.');
process.exit();
