// Not PostgREST itself: a server that follows its manual, for one table whose titles are never empty.
import express from 'express';
import { listen, makeBooks } from './support.mjs';

let books = makeBooks();
let lastId = books.length;

function valuesOf(condition) {
  if (condition.startsWith('eq.')) return [condition.slice(3)];
  const list = /^in\.\((.*)\)$/s.exec(condition)?.[1];
  return (
    list &&
    [...list.matchAll(/"((?:\\.|[^"\\])*)"|[^,]+/g)].map(
      ([all, quoted]) => quoted?.replace(/\\(.)/g, '$1') ?? all,
    )
  );
}

function findRows(request, response, next) {
  const filter = Object.entries(request.query).filter(
    ([name]) => !['limit', 'offset', 'order'].includes(name),
  );
  const conditions = filter.map(([column, condition]) => [column, valuesOf(condition)]);
  if (conditions.some(([, values]) => !values))
    return response.status(400).json({ code: 'PGRST100', message: 'failed to parse filter' });
  request.rows = books.filter((book) =>
    conditions.every(([column, values]) => values.includes(String(book[column]))),
  );
  return next();
}

function list(request, response) {
  const { limit = Infinity, offset = 0, order = 'id' } = request.query;
  const [column, direction] = order.split('.');
  const start = Number(offset);
  const { length } = request.rows.sort(
    (a, b) => (a[column] > b[column] ? 1 : -1) * (direction === 'desc' ? -1 : 1),
  );
  const rows = request.rows.slice(start, start + Number(limit));
  const counts = request.get('Prefer')?.includes('count=exact');
  response.set(
    'Content-Range',
    `${rows.length ? `${start}-${start + rows.length - 1}` : '*'}/${counts ? length : '*'}`,
  );
  if (counts && start > length)
    response.status(416).json({ code: 'PGRST103', message: 'Requested range not satisfiable' });
  else response.status(counts && rows.length < length ? 206 : 200).json(rows);
}

function replace(request, response, rows) {
  if (rows.some(({ title }) => !title)) {
    const message = 'null value in column "title" of relation "books" violates not-null constraint';
    return response.status(400).json({ code: '23502', details: null, hint: null, message });
  }
  const isCreate = request.method === 'POST';
  books = [...books.filter((book) => isCreate || !request.rows.includes(book)), ...rows];
  if (!request.get('Prefer')?.includes('return=representation'))
    return response.status(isCreate ? 201 : 204).end();
  return response.status(isCreate ? 201 : 200).json(request.method === 'DELETE' ? request.rows : rows);
}

const app = express().use(express.json(), findRows);
app
  .route('/books')
  .get(list)
  .post((request, response) => replace(request, response, [{ id: ++lastId, ...request.body }]))
  .put((request, response) => replace(request, response, [request.body]))
  .patch((request, response) =>
    replace(
      request,
      response,
      request.rows.map((row) => ({ ...row, ...request.body })),
    ),
  )
  .delete((request, response) => replace(request, response, []));
app.use((_, response) =>
  response.status(404).json({ code: 'PGRST125', message: 'Invalid path specified in request URL' }),
);
listen(app);
