// Feathers with its memory adapter and validators. Pages have 10 rows unless asked otherwise, and 20 at most.
import { feathers } from '@feathersjs/feathers';
import { bodyParser, errorHandler, koa, rest } from '@feathersjs/koa';
import { MemoryService } from '@feathersjs/memory';
import { Ajv, getValidator, hooks, querySyntax } from '@feathersjs/schema';
import { listen, makeBooks } from './support.mjs';

const properties = {
  id: { type: 'number' },
  title: { type: 'string', minLength: 1 },
  genre: { type: 'string' },
  price: { type: 'number' },
};
const object = (fields) => ({ type: 'object', additionalProperties: false, properties: fields });
const validateQuery = hooks.validateQuery(
  getValidator(object(querySyntax(properties)), new Ajv({ coerceTypes: true })),
);
const validateData = hooks.validateData(getValidator(object(properties), new Ajv()));

const app = koa(feathers());
app.use(errorHandler()).use(bodyParser()).configure(rest());
for (const path of ['books', 'unchecked/books']) {
  const store = Object.fromEntries(makeBooks().map((book) => [book.id, book]));
  app.use(path, new MemoryService({ store, startId: 26, paginate: { default: 10, max: 20 } }));
}
app.service('books').hooks({
  before: { find: [validateQuery], create: [validateData], update: [validateData], patch: [validateData] },
});
await app.setup();
listen(app.callback());
