// JSON:API by fortune. It has no validation of its own, so a hook refuses an empty title.
import fortune from 'fortune';
import fortuneHttp from 'fortune-http';
import jsonApi from 'fortune-json-api';
import { listen, makeBooks } from './support.mjs';

function refuseEmptyTitle({ request }, record) {
  if (request.method !== 'create' || record.title) return undefined;
  const error = new fortune.errors.BadRequestError('A book needs a title.');
  throw Object.assign(error, { source: { pointer: '/data/attributes/title' } });
}

const store = fortune(
  { book: { title: String, genre: String, price: Number } },
  { hooks: { book: [refuseEmptyTitle] } },
);
await store.create('book', makeBooks());
const listener = fortuneHttp(store, { serializers: [[jsonApi]] });
// The listener answers an error, and then rejects with it.
listen((request, response) => listener(request, response).catch(() => undefined));
