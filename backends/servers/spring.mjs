// Not Spring itself: a server that follows its manual, with `Page`, `PagedModel` and the HAL of Spring Data REST.
import express from 'express';
import { listen, makeBooks } from './support.mjs';

let books = makeBooks();
let lastId = books.length;

function show({ params, headers }, book) {
  if (params.shape !== 'hal') return book;
  const { id, ...fields } = book;
  const link = { href: `http://${headers.host}/hal/books/${id}` };
  return { ...fields, _links: { self: link, book: link } };
}

function list(request, response) {
  const { page = 0, size: asked = 20, sort = 'id', title, genre } = request.query;
  const [number, size] = [Number(page), Number(asked)];
  const [field, direction] = sort.split(',');
  const found = books
    .filter((book) => (!title || book.title === title) && (!genre || book.genre === genre))
    .sort((a, b) => (a[field] > b[field] ? 1 : -1) * (direction === 'desc' ? -1 : 1));
  const content = found.slice(number * size, (number + 1) * size).map((book) => show(request, book));
  const place = { size, number, totalElements: found.length, totalPages: Math.ceil(found.length / size) };
  const shapes = {
    page: { content, ...place, first: number === 0, last: number + 1 >= place.totalPages },
    model: { content, page: place },
    hal: { ...(content.length && { _embedded: { books: content } }), _links: {}, page: place },
  };
  response.json(shapes[request.params.shape]);
}

function save(request, response, book) {
  if (!book.title) {
    const isHal = request.params.shape === 'hal';
    const error = isHal
      ? { entity: 'Book', property: 'title', invalidValue: '', message: 'must not be blank' }
      : { objectName: 'book', field: 'title', code: 'NotBlank', defaultMessage: 'must not be blank' };
    return response
      .status(400)
      .json({ ...(!isHal && { status: 400, error: 'Bad Request' }), errors: [error] });
  }
  books = [...books.filter(({ id }) => id !== book.id), book];
  return response.json(show(request, book));
}

const app = express().use(express.json());
app.param('id', (request, response, next, id) => {
  request.book = books.find((book) => book.id === Number(id));
  return request.book ? next() : response.status(404).end();
});
app
  .route('/:shape/books')
  .get(list)
  .post((request, response) => save(request, response.status(201), { ...request.body, id: ++lastId }));
app
  .route('/:shape/books/:id')
  .get((request, response) => response.json(show(request, request.book)))
  .put((request, response) => save(request, response, { ...request.body, id: request.book.id }))
  .patch((request, response) => save(request, response, { ...request.book, ...request.body }))
  .delete((request, response) => {
    books = books.filter((book) => book !== request.book);
    response.status(204).end();
  });
listen(app);
