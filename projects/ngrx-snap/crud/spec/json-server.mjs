// Serves an empty `books` collection with the json-server version that is named, and prints its port.
const data = { books: [] };

async function version0() {
  const { default: jsonServer } = await import('json-server');
  return jsonServer.create().use(jsonServer.defaults({ logger: false }), jsonServer.router(data));
}

async function version1() {
  const { createApp } = await import('json-server-v1/lib/app.js');
  const app = createApp({ data, write: async () => undefined });
  return (request, response) => app.attach(request, response);
}

const { createServer } = await import('node:http');
const server = createServer(await (process.argv[2] === '1.0' ? version1() : version0()));
server.listen(0, '127.0.0.1', () => process.stdout.write(String(server.address().port)));
