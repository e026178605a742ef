import { createServer } from 'node:http';

/** Book 1 to Book 25, with odd ones in `sf` and even ones in `crime`. */
export const makeBooks = () =>
  Array.from({ length: 25 }, (_, index) => ({
    id: index + 1,
    title: `Book ${index + 1}`,
    genre: index % 2 ? 'crime' : 'sf',
    price: (index + 1) * 10,
  }));

/** Serves on a free loopback port, and prints the address for the test to read. */
export function listen(handler) {
  const server = createServer(handler);
  return server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
}
