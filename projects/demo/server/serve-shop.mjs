import { readdirSync } from 'node:fs';
import { createBackend } from './backend.mjs';
import { listen } from './listen.mjs';

/** Serves a built shop and a new backend on one free loopback port. */
export function serveShop(root) {
  const files = new Set(readdirSync(root));
  const app = createBackend();
  app.get('*', ({ path }, response) => {
    const file = path.slice(1);
    response.sendFile(files.has(file) ? file : 'index.html', { root });
  });
  return listen(app);
}
