import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

/** Serves `handler` on a free loopback port, open to jsdom's `XMLHttpRequest` by CORS. */
export async function serve(handler: RequestListener) {
  const server = createServer((request, response) => {
    for (const name of ['Allow-Origin', 'Allow-Methods']) response.setHeader(`Access-Control-${name}`, '*');
    response.setHeader(
      'Access-Control-Allow-Headers',
      request.headers['access-control-request-headers'] ?? '*',
    );
    response.setHeader('Access-Control-Expose-Headers', 'ETag, Location, Retry-After, X-Total-Count');
    if (request.method === 'OPTIONS') response.writeHead(204).end();
    else handler(request, response);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
