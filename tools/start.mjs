// Starts the bookshop's backend and Angular's development server, both on loopback.
// Arguments go to `ng serve`: `npm start -- --port 4300`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { createBackend } from '../projects/demo/server/backend.mjs';
import { listen } from '../projects/demo/server/listen.mjs';

const HOST = '127.0.0.1';
const USUAL_PORT = 4200;

/** The usual port comes first, because the browser keeps carts for each address. */
async function freePort(port = USUAL_PORT) {
  const probe = createServer().listen(port, HOST);
  try {
    await once(probe, 'listening');
  } catch (error) {
    if (error.code === 'EADDRINUSE') return freePort(port + 1);
    throw error;
  }
  await once(probe.close(), 'close');
  return port;
}

const args = process.argv.slice(2);
if (!args.some((arg) => arg.startsWith('--port'))) args.push(`--port=${await freePort()}`);

const backend = await listen(createBackend());
console.log(`The backend is at ${backend.url}/api/books. The shop's address follows; Ctrl-C ends both.\n`);

const ng = createRequire(import.meta.url).resolve('@angular/cli/bin/ng.js');
const shop = spawn(process.execPath, [ng, 'serve', 'demo', `--host=${HOST}`, ...args], {
  cwd: new URL('..', import.meta.url),
  env: { ...process.env, SHOP_BACKEND: backend.url },
  stdio: 'inherit',
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => shop.kill(signal));

const [code] = await once(shop, 'exit');
await backend.close();
process.exitCode = code ?? 0;
