/** @jest-environment node */
// What the compiler says about common mistakes. That they are refused at all is the business of the `.types.ts` files.
import { join } from 'node:path';
import ts from 'typescript';

const PRELUDE = `
  import { signalStore, type, withProps, withState } from '@ngrx/signals';
  import { withEntities } from '@ngrx/signals/entities';
  import { withReset, withTransient } from 'ngrx-snap';
  import { type DataSource, restSource, withCrud } from 'ngrx-snap/crud';
  import { editRow, linkSlice } from 'ngrx-snap/forms';
  import { withUndoRedo } from 'ngrx-snap/history';
  import { LocalStorageProvider, withStorage, withTransferState } from 'ngrx-snap/storage';
  import { withQueryParams } from 'ngrx-snap/router';
  import { withEntityView } from 'ngrx-snap/view';
  const cart = withState({ lines: [1] });
  const other = withState({ open: false });
  type Author = { uuid: string; name: string };
  declare const authors: DataSource<Author>;
  const withAuthors = () => withCrud({ entity: type<Author>(), idKey: 'uuid', source: () => authors });
  const store = new (signalStore(cart, withAuthors()))();
`;
const SLICE = 'a slice that is declared before this feature';
const COLLECTION = 'a collection that is declared before this feature';
const ID = 'rows without an id need idKey or selectId';

const namingASlice = [
  `withStorage('cart', LocalStorageProvider, { pick: ['lines'] })`,
  `withStorage('cart', LocalStorageProvider, { omit: ['lines'] })`,
  `withTransferState('cart', { pick: ['lines'] })`,
  `withTransferState('cart', { omit: ['lines'] })`,
  `withUndoRedo({ pick: ['lines'] })`,
  `withUndoRedo({ omit: ['lines'] })`,
  `withReset({ keep: ['lines'] })`,
  `withTransient('lines')`,
  `withQueryParams({ pick: ['lines'] })`,
];
const mistakes = [
  ...namingASlice.flatMap((feature) => [
    [`signalStore(${feature}, cart)`, SLICE],
    [`signalStore({ providedIn: 'root' }, other, ${feature}, cart)`, SLICE],
  ]),
  [`signalStore(withUndoRedo({ collections: [''] }), withEntities<{ id: number }>())`, COLLECTION],
  [`signalStore(cart, withQueryParams({ collections: [''] }))`, COLLECTION],
  [`signalStore(cart, withEntityView({ as: 'table', collection: 'book' }))`, COLLECTION],
  [`signalStore(cart, withQueryParams({ views: ['table'] }))`, 'a view that is declared before this feature'],
  [`signalStore(cart, withReset({ keep: ['line'] }))`, `Did you mean '"lines"'?`],
  [`signalStore(withCrud({ entity: type<Author>(), source: () => restSource<Author>({ url: '' }) }))`, ID],
  [
    `signalStore(cart, withCrud({ entity: type<Author>(), collection: 'author', source: () => authors }))`,
    ID,
  ],
  [`withCrud({ entity: type<Author>(), source: () => ({}) })`, ID],
  [`editRow(store, () => '', { empty: { nmae: '' } })`, 'a field that the row has'],
  [`signalStore(withProps((own) => ({ model: linkSlice(own, 'lines') })), cart)`, SLICE],
  [`signalStore(cart, withProps((own) => ({ model: linkSlice(own, 'line') })))`, `'"line"'`],
  [`signalStore(withAuthors(), withQueryParams({ collections: [''], push: ['pgae'] }))`, `"pageSize"`],
];
const oneWrongName = `signalStore(other, withStorage('cart', LocalStorageProvider, { pick: ['open', 'lines'] }), cart)`;

/** Compiles the statements as one module, a line each, and gives the messages for each. */
function compile(statements: string[]): Map<string, string[]> {
  const root = join(__dirname, '../../..');
  const file = join(__dirname, 'mistakes.ts');
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const options = { ...ts.parseJsonConfigFileContent(config, ts.sys, root).options, types: [] };
  const host = ts.createCompilerHost(options);
  const text = [PRELUDE.replaceAll('\n', ''), ...statements].join(';\n');
  host.readFile = (name) => (join(name) === file ? text : ts.sys.readFile(name));

  const program = ts.createProgram([file], options, host);
  const source = program.getSourceFile(file)!;
  const messages = new Map(statements.map((statement) => [statement, [] as string[]]));
  for (const { start, messageText } of ts.getPreEmitDiagnostics(program, source)) {
    const message = ts.flattenDiagnosticMessageText(messageText, '\n');
    const statement = statements[source.getLineAndCharacterOfPosition(start ?? 0).line - 1];
    if (!statement) throw new Error(message);
    messages.get(statement)!.push(message);
  }
  return messages;
}

let messages: Map<string, string[]>;
beforeAll(() => {
  messages = compile([...mistakes.map(([statement]) => statement), oneWrongName]);
});

it.each(mistakes)('explains %s', (statement, hint) => {
  expect(messages.get(statement)).toEqual([expect.stringContaining(hint)]);
  expect(messages.get(statement)![0]).not.toContain(`type 'never'`);
});

it('blames only the name that is wrong', () => {
  expect(messages.get(oneWrongName)).toEqual([expect.stringMatching(/^Type '"lines"' is not assignable/)]);
});
