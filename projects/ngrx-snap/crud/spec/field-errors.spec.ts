import { HttpErrorResponse } from '@angular/common/http';
import { SnapError } from 'ngrx-snap';
import { fieldErrors } from 'ngrx-snap/crud';
import { storeOver } from './rest-support';

const refusal = (error: unknown, status = 400) => new HttpErrorResponse({ error, status });

it.each<[string, unknown, object]>([
  ['Django', { title: ['A', 'B'], non_field_errors: ['C'] }, { title: ['A', 'B'], '': ['C'] }],
  [
    'Django, nested',
    { lines: [{}, { count: ['A'] }], author: { name: ['B'] } },
    { 'lines.1.count': ['A'], 'author.name': ['B'] },
  ],
  [
    'Django, with fields named like parts of an error',
    { message: ['A'], status: ['B'], detail: ['C'] },
    { message: ['A'], status: ['B'], detail: ['C'] },
  ],
  ['Django, for the whole row', ['A'], { '': ['A'] }],
  ['Rails', { title: ['A'], base: ['B'] }, { title: ['A'], '': ['B'] }],
  ['Laravel', { message: 'Invalid', errors: { 'lines.0.count': ['A'] } }, { 'lines.0.count': ['A'] }],
  [
    'FastAPI',
    {
      detail: [
        { loc: ['body', 'lines', 0], msg: 'A' },
        { loc: ['body'], msg: 'B' },
      ],
    },
    { 'lines.0': ['A'], '': ['B'] },
  ],
  ['FastAPI, for the whole row', { detail: 'A' }, { '': ['A'] }],
  [
    'Feathers',
    {
      message: 'failed',
      code: 400,
      data: [
        { instancePath: '/a~1b/0', message: 'A' },
        { instancePath: '', params: { missingProperty: 'title' }, message: 'B' },
      ],
    },
    { 'a/b.0': ['A'], title: ['B'] },
  ],
  [
    'JSON:API',
    {
      errors: [
        { detail: 'A', source: { pointer: '/data/attributes/title' } },
        { title: 'B', source: { pointer: '/data' } },
        { status: '422', title: 'C' },
      ],
    },
    { title: ['A'], '': ['B', 'C'] },
  ],
  ['OData', { error: { message: 'A', target: 'author/name' } }, { 'author.name': ['A'] }],
  [
    'OData, with details',
    { error: { message: 'Many', details: [{ message: 'A', target: 'title' }] } },
    { title: ['A'] },
  ],
  [
    'Spring',
    {
      status: 400,
      errors: [{ field: 'lines[0].count', code: 'Min', defaultMessage: 'A' }, { defaultMessage: 'B' }],
    },
    { 'lines.0.count': ['A'], '': ['B'] },
  ],
  ['Spring Data REST', { errors: [{ entity: 'Book', property: 'title', message: 'A' }] }, { title: ['A'] }],
  ['Spring, which says nothing', { status: 400, error: 'Bad Request', path: '/books' }, {}],
  [
    'ASP.NET',
    {
      title: 'Errors',
      status: 400,
      errors: { 'Lines[0].UnitPrice': ['A'], '$.price': ['B'], '': ['C'], ISBNCode: ['D'] },
    },
    { 'lines.0.unitPrice': ['A'], price: ['B'], '': ['C'], isbnCode: ['D'] },
  ],
  [
    'Strapi',
    { data: null, error: { message: 'A', details: { errors: [{ path: ['title'], message: 'A' }] } } },
    { title: ['A'] },
  ],
  ['Directus', { errors: [{ message: 'A', extensions: { field: 'title' } }] }, { title: ['A'] }],
  [
    'PocketBase',
    { status: 400, message: 'Failed', data: { title: { code: 'required', message: 'A' } } },
    { title: ['A'] },
  ],
])('reads %s', (_, body, expected) => {
  expect(fieldErrors(refusal(body))).toEqual(expected);
});

it("reads a schema's issues", () => {
  const issues = [{ message: 'A', path: ['lines', { key: 0 }] }, { message: 'B' }];
  expect(fieldErrors(new SnapError('invalid-input', 'No', { issues }))).toEqual({
    'lines.0': ['A'],
    '': ['B'],
  });
});

it('takes any name for a field', () => {
  const errors = fieldErrors(refusal(JSON.parse('{"__proto__":["A"],"constructor":["B"]}')));
  expect(Object.entries(errors)).toEqual([
    ['__proto__', ['A']],
    ['constructor', ['B']],
  ]);
});

it.each([
  [undefined],
  ['text'],
  [new Error('No')],
  [refusal(null)],
  [refusal('<html>')],
  [refusal({ detail: 'Not found.' }, 404)],
  [refusal({ message: 'Oops' }, 500)],
])('gives nothing for another error (%#)', (error) => {
  expect(fieldErrors(error)).toEqual({});
});

describe("a dialect's own reader", () => {
  const dialect = {
    fieldErrors: ({ problems }: any) => Object.fromEntries(problems.map(([at, text]: any) => [at, [text]])),
  };

  it('reads a refusal', async () => {
    const { store } = storeOver(() => ({ status: 422, body: { problems: [['title', 'A']] } }), { dialect });
    expect(fieldErrors((await store.createOne({ title: '' })).error)).toEqual({ title: ['A'] });
  });

  it.each([401, 404, 503])('is not given the body of a %i', async (status) => {
    const { store } = storeOver(() => ({ status, body: { message: 'No' } }), { dialect });
    const { error } = await store.createOne({ title: '' });
    expect([error.status, fieldErrors(error)]).toEqual([status, {}]);
  });
});
