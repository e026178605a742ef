import { andThen } from 'ngrx-snap/internal';
import type { Gateway } from '../calls/gateway';
import { type Fields, isFields, withChanges } from '../rows/fields';
import { type Identity, isId } from '../rows/identity';
import type { RowWrite } from './intent';

/** Checks what a source answered to writes of one kind, and puts it in their order. */
export function matchAnswers(
  answers: readonly unknown[],
  writes: readonly RowWrite[],
  identity: Identity,
  gateway: Gateway,
): unknown[] | PromiseLike<unknown[]> {
  const [first] = writes;
  // `{}`, `{ ok: true }` and an id alone say that the write was taken. They are no rows for the schema to judge.
  const isReceipt = (answer: unknown): boolean =>
    !isFields(answer) ||
    (identity.of(answer) === undefined
      ? !Object.keys(answer).some((key) => key in first.fields() || key in (first.before ?? {}))
      : Object.keys(answer).length === 1);

  return andThen(gateway.validate(answers, isReceipt), (rows) => {
    if (writes.every(({ row }, index) => identity.of(rows[index]) === row.id)) return rows;
    const byId = new Map(rows.map((row) => [String(identity.of(row)), row]));
    const matched = writes.map(({ row }) => byId.get(String(row.id)));
    return first.kind === 'create' && rows.length === writes.length && !matched.every(Boolean)
      ? rows
      : matched;
  });
}

/** The row that an answer confirms. `undefined` if it holds none, so that the write's own change counts. */
export function confirmedBy(answer: unknown, write: RowWrite, identity: Identity): Fields | undefined {
  const base = write.row.confirmed ?? write.before;
  if (isId(answer) && answer !== '') {
    const expected = write.apply(base);
    return expected && identity.assign(expected, identity.parse(answer));
  }
  if (identity.of(answer) === undefined) return undefined;

  // Some servers answer with only the id, the fields that a patch sent, and fields of their own such as a time.
  const replaces = write.kind === 'create' || write.kind === 'update';
  const [sent, known] = replaces ? [{}, write.fields()] : [write.fields(), base];
  const isWhole = Object.keys(answer as Fields).some(
    (key) => key !== identity.key && !Object.hasOwn(sent, key) && (!known || Object.hasOwn(known, key)),
  );
  if (isWhole) return answer as Fields;
  const expected = write.apply(base);
  return expected ? withChanges(expected, answer as Fields) : undefined;
}
