import jsonServer from 'json-server';
import { makeBooks } from './books.mjs';
import { serveCovers } from './covers.mjs';
import { honourIdempotencyKeys } from './idempotency.mjs';
import { makeReviews, nestReviews } from './reviews.mjs';
import { checkVersion, isStale, refuseAsStale } from './versions.mjs';

const MAX_LATENCY = 10_000;
/** Long enough to see the optimistic change before it is taken back. */
const MIN_FAILURE_LATENCY = 600;

/** The shop's REST API under `/api`: json-server with data of its own in memory, and routes for the bin. */
export function createBackend() {
  // json-server cannot filter by `null`, so `binned` says whether `deletedAt` is set.
  const router = jsonServer.router({
    books: makeBooks().map((book) => ({ ...book, binned: false, version: 1 })),
    reviews: makeReviews(makeBooks()),
    orders: [],
  });
  const books = router.db.get('books');
  const change = (id, fields) =>
    books.updateById(id, { ...fields, version: books.getById(id).value()?.version + 1 }).value();
  const moves = {
    delete: (id) => change(id, { deletedAt: new Date().toISOString(), binned: true }),
    restore: (id) => change(id, { deletedAt: null, binned: false }),
  };

  /** A route that changes all the books that the body names, or none. */
  const forEachId = (act) => (request, response) => {
    const named = request.body;
    if (!Array.isArray(named))
      return response.status(400).json({ message: 'Send an array of ids with versions.' });
    const found = named.map((one) => Number.isInteger(one?.id) && books.getById(one.id).value());
    if (!found.every(Boolean))
      return response.status(404).json({ message: 'One of these books no longer exists.' });
    if (found.some((book, index) => isStale(book, named[index].version))) return refuseAsStale(response);
    return response.json(named.map(({ id }) => act(id)));
  };

  const app = jsonServer.create();
  app.use('/api', jsonServer.bodyParser, obeySwitches, honourIdempotencyKeys());
  for (const [name, move] of Object.entries(moves)) {
    app.patch(`/api/books/${name}`, forEachId(move));
    app.patch(`/api/books/:id/${name}`, checkVersion(books), (request, response) => {
      const book = move(request.params.id);
      response.status(book ? 200 : 404).json(book ?? {});
    });
  }
  app.delete(
    '/api/books',
    forEachId((id) => books.removeById(id).value()),
  );
  serveCovers(app);
  app.all('/api/books/:bookId/reviews/:id?', nestReviews(books));
  app.all('/api/books/:id?', refuseTakenEan(books));
  app.all('/api/books/:id', checkVersion(books));
  app.use('/api/books', ({ method, body }, _response, next) => {
    if (method === 'POST') body.version = 1;
    if (method === 'POST' || method === 'PUT' || 'deletedAt' in body) body.binned = !!body.deletedAt;
    next();
  });
  app.use('/api', router);
  return app;
}

/** A rule that only the server can check. It answers as Laravel would. */
const refuseTakenEan =
  (books) =>
  ({ body: { ean }, params }, response, next) => {
    const owner = ean && books.find({ ean }).value();
    if (!owner || owner.id === Number(params.id)) return next();
    const message = `"${owner.title}" has this EAN.`;
    return response.status(422).json({ message, errors: { ean: [message] } });
  };

/** The demo switches travel as headers, so that each tab has its own. */
function obeySwitches(request, response, next) {
  response.set('Cache-Control', 'no-store');
  const latency = Math.min(Number(request.get('X-Demo-Latency')) || 0, MAX_LATENCY);
  const refuse = () => response.status(422).json({ message: 'The server refused it, as the switch asked.' });

  if (request.get('X-Demo-Fail')) setTimeout(refuse, Math.max(latency, MIN_FAILURE_LATENCY));
  else setTimeout(next, latency);
}
