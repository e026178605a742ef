// Gives a write its base, and notes which of its fields the user has edited. `LockingStage` calls it before the write
// is shown.

import type { Retry, Write } from 'ngrx-snap/internal';
import { agreeOn, own, pickFields, withChanges } from '../rows/fields';
import type { Row } from '../rows/row';
import type { Rows } from '../rows/rows';
import type { Intent } from '../writes/stage';
import { applyWrite, asShown, isEdit } from '../writes/write';
import type { Bases } from './bases';
import type { Base, View } from './earlier-version';
import { replacedBy, type Seen } from './edits';
import { rebaseRetry } from './rebase-retry';

interface Target {
  readonly row: Row;
  readonly rows: Rows;
  readonly bases: Bases;
  /** The field that holds the version. */
  readonly field: string;
}

export function withBase(write: Write, intent: Intent, target: Target): Write {
  const based = intent.isRestored ? basedAgain(write, intent, target) : basedAnew(write, intent, target);
  if (!based.replaced) return based;
  // The version and the id are no edits.
  const keys = Object.keys(based.replaced).filter(
    (key) => key !== target.field && key !== target.rows.identity.key,
  );
  return { ...based, replaced: pickFields(based.replaced, keys) };
}

function basedAnew(write: Write, intent: Intent, target: Target): Write {
  const { kind, fields } = write;
  const view = viewOf(write, intent, target);
  const based = { ...write, ...(isEdit(kind) ? forEdit(view) : { base: view.base, version: view.version }) };
  // An update of a row that the user has not seen replaces all of it.
  const replacesAll = kind === 'update' && !view.base && !target.row.optimistic;
  if (!isEdit(kind) || replacesAll) return based;

  const seen = seenIn(view, intent, target);
  const knowsRow = !!(view.base ?? target.row.pendingCreate);
  if (!intent.reverses && knowsRow) return { ...based, replaced: replacedBy(write, seen) };
  // In a row that is not known, no field is untouched. An undo has only edits, and may get more of them at its turn.
  const keys = Object.keys({
    ...(kind === 'update' && seen.shown),
    ...fields,
    ...intent.reverses?.write.replaced,
  });
  return { ...based, replaced: pickFields(seen.shown, keys) };
}

/** A stored write keeps its base and its edits, unless the user retries it. */
function basedAgain(write: Write, intent: Intent, target: Target): Write {
  const { row, bases, field } = target;
  const { retry } = intent;
  const confirmed = bases.of(row);
  const hasBase = !!write.base || write.version !== undefined;
  const based = hasBase ? write : { ...write, ...confirmed };
  if (!retry) return based;
  const knowsItsEdits = isEdit(write.kind) && !!(write.replaced ?? write.base);
  if (!knowsItsEdits) return retry.insists ? { ...write, ...confirmed } : based;

  const view = viewOfRetry(retry, target);
  const form = view && { ...view, ...forEdit(view), ...seenIn(view, intent, target) };
  const now = forEdit({ ...confirmed, hasOlderDetails: row.hasOlderDetails });
  return { ...based, ...rebaseRetry(based, retry, { field, confirmed: now, shown: row.optimistic, form }) };
}

/**
 * An edit could write older details over newer ones, so it goes without a version and has its row read first. Other
 * writes send no details, and a server may not show a deleted row to such a read.
 */
function forEdit({ base, version, hasOlderDetails }: View): Base {
  return { base, version: hasOlderDetails ? undefined : version };
}

function viewOf(
  { fields }: Write,
  { reverses, typedOver = {} }: Intent,
  { row, bases, field }: Target,
): View {
  const { optimistic, confirmed } = row;
  // Nobody knows the version of what the form has shown, so the row is read first.
  if (confirmed && Object.keys(typedOver).some((key) => !agreeOn(key, typedOver, optimistic)))
    return { base: withChanges(confirmed, typedOver) };
  // The row of an undo may be on another page by now.
  if (reverses?.after && !confirmed) return { base: reverses.after, version: reverses.after[field] };
  return bases.viewFor(row, reverses ? {} : fields);
}

/** The row at the version that the given fields name. The conflict has one, which an earlier page may have read. */
function viewOfRetry({ given, theirs }: Retry, { row, bases, field }: Target): View | undefined {
  const named = own(given, field);
  if (named === undefined) return undefined;
  const view = bases.viewFor(row, given);
  const isUnread = own(view.base, field) === undefined;
  return isUnread && agreeOn(field, given, theirs) ? { base: theirs, version: named } : view;
}

function seenIn({ base = {}, opened = base }: View, { follows = [] }: Intent, { row, rows }: Target): Seen {
  const pending = [...row.visibleWrites.map(({ write }) => write), ...follows];
  let shown = opened;
  for (const write of pending) shown = applyWrite(asShown(write), shown, row.id, rows) ?? {};
  return { shown, pendingKeys: pending.flatMap(({ replaced = {} }) => Object.keys(replaced)) };
}
