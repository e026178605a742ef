// json-server in the version that is named. Both come from the workspace, whose shop and tests use them.
import { listen, makeBooks } from './support.mjs';

const data = { books: makeBooks() };
if (process.argv[2] === '0') {
  const { default: jsonServer } = await import('json-server');
  listen(jsonServer.create().use(jsonServer.defaults({ logger: false }), jsonServer.router(data)));
} else {
  const { createApp } = await import('json-server-v1/lib/app.js');
  const app = createApp({ data, write: async () => undefined });
  listen((request, response) => app.attach(request, response));
}
