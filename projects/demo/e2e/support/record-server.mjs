// Servers for the notes app: Express with a record store, and nginx in front of it.
import express from 'express';
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { listen } from '../../server/listen.mjs';

const tagOf = (text) => `"${createHash('sha1').update(text).digest('hex')}"`;

/**
 * Serves the app's page and `/records/:key`. With `compares` it sends strong tags and honours conditions; otherwise
 * it is plain Express. `suffix` ends the tag of each GET, as Apache's `-gzip` does. `gate` runs before each record route.
 *
 * @param {string} script
 * @param {{ compares?: boolean, suffix?: string, cacheControl?: string, gate?: (request: any, response: any, next: () => void) => void }} options
 */
export async function serveRecords(
  script,
  { compares = false, suffix = '', cacheControl = 'no-cache', gate } = {},
) {
  const texts = new Map();
  /** @type {string[]} */
  const log = [];
  const app = express();
  app.get('/', (_, response) => response.send('<!doctype html><script src="/app.js"></script>'));
  app.get('/app.js', (_, response) => response.type('js').send(script));
  app.all('/login', (_, response) => response.send('<!doctype html><h1>Log in</h1>'));
  // Never answered, so that a beacon stays under way.
  app.post('/beacon', () => undefined);

  app.use('/records', express.text({ type: '*/*' }), (request, response, next) => {
    response.on('finish', () => log.push(`${request.method} ${response.statusCode}`));
    if (gate) gate(request, response, next);
    else next();
  });
  app.get('/records/:key', ({ params }, response) => {
    const text = texts.get(params.key);
    if (text === undefined) return response.status(404).end();
    if (compares) response.set('ETag', tagOf(text).replace(/"$/, `${suffix}"`));
    return response.set('Cache-Control', cacheControl).type('json').send(text);
  });
  app.put('/records/:key', ({ params, headers, body }, response) => {
    const text = texts.get(params.key);
    const matches = headers['if-match']
      ? text && headers['if-match'] === tagOf(text)
      : !(headers['if-none-match'] && text);
    if (compares && !matches) return response.status(412).end();
    texts.set(params.key, body);
    return compares ? response.status(204).set('ETag', tagOf(body)).end() : response.sendStatus(200);
  });

  return { ...(await listen(app)), log, lines: () => JSON.parse(texts.get('notes')).state.lines };
}

/** Starts nginx on a free loopback port, as a compressing proxy for `upstream`. */
export async function serveNginx(upstream) {
  const free = await listen(() => undefined);
  await free.close();
  const folder = mkdtempSync(join(tmpdir(), 'ngrx-snap-nginx-'));
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  );
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; events {}
     http {
       access_log off; ${temporary.join(' ')}
       gzip on; gzip_types application/json; gzip_min_length 1;
       server { listen ${new URL(free.url).host}; location / { proxy_pass ${upstream}; proxy_buffering off; } }
     }`,
  );
  const nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], {
    stdio: 'inherit',
    env: { ...process.env, PATH: `${process.env.PATH}${delimiter}/usr/sbin` },
  });
  await once(nginx, 'spawn').catch((cause) => {
    throw new Error('This test needs nginx. On Debian, install nginx-light.', { cause });
  });
  const exited = once(nginx, 'exit');
  while (!(await fetch(free.url).catch(() => undefined))) {
    if (nginx.exitCode !== null) throw new Error('nginx did not start.');
    await setTimeout(20);
  }

  return {
    url: free.url,
    async close() {
      nginx.kill();
      await exited;
      rmSync(folder, { recursive: true });
    },
  };
}
