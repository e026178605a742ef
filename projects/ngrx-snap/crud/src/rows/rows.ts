// What is known of each row, whatever list it is in. Everything that the server has said is a fact with a time, and
// an older read never undoes a newer fact. Reads, pushes and the stages of a write all tell their facts here.

import type { EntityId } from '@ngrx/signals/entities';
import type { Settings } from '../collection/settings';
import { applyWrite, asShown } from '../writes/write';
import { ETAG_FIELD, ETAGS } from './etags';
import { agreeOn, type Fields, sameFields, withChanges } from './fields';
import type { Identity } from './identity';
import { hasFieldsOf, Lookalikes } from './lookalikes';
import type { QueuedWrite, Row } from './row';
import { RowIndex } from './row-index';
import { ValueIndex } from './value-index';

export type Side = 'confirmed' | 'shown';

/** Earlier than the clock's first reading, 1. As a time, 0 means never. */
const BEFORE_THIS_PAGE = 0.5;

export class Rows extends RowIndex {
  /** The rows that have a value on either side. */
  readonly held = new Set<Row>();
  readonly byValue = new ValueIndex(this.held);
  readonly pending = new Set<QueuedWrite>();
  /** The keys of the rows that may have changed, for each side's `EntityView` to take out. */
  readonly changed: Record<Side, Set<string>> = { confirmed: new Set(), shown: new Set() };

  constructor(
    identity: Identity,
    readonly settings: Settings,
    /** Called before a confirmed value is replaced. */
    private readonly beforeReplace: (row: Row) => void,
  ) {
    super(identity);
  }

  /**
   * Makes a function that gives the row for an id that exists on the server. Use one for each answer or push.
   * Such a row can come before the create that made it has answered, and then only its content tells.
   */
  finder(): (id: EntityId, fields: Fields) => Row {
    let lookalikes: Lookalikes | undefined;

    return (id, fields) => {
      let row = this.holder(id);
      if (row && this.identity.isTemporary(id)) {
        this.rename(row, this.temporaryId());
        row = undefined;
      }
      this.identity.see(id);
      if (row && (!row.deleted || row.writes.length)) {
        // A call may have named it by text, from a route.
        if (row.id !== id) this.rename(row, id);
        row.deleted = false;
        return row;
      }
      row = this.add(id);
      lookalikes ??= this.#lookalikesOf(this.pending);
      lookalikes.hideIfAlike(row, fields);
      return row;
    };
  }

  /** An earlier page has sent this create, so its row may be among those that are held already. */
  noteEarlierCreate(create: QueuedWrite): void {
    create.sentAt = BEFORE_THIS_PAGE;
    create.isRepeat = true;
    if (!this.identity.isTemporary(create.row.id)) return;
    const lookalikes = this.#lookalikesOf([create]);
    const newestFirst = this.twinsOf(create.write.fields).sort((a, b) => b.firstSeenAt - a.firstSeenAt);
    for (const row of newestFirst)
      if (!row.writes.length && lookalikes.hideIfAlike(row, row.confirmed as Fields)) return this.show(row);
  }

  /** The confirmed rows, hidden ones aside, that have all these fields of a create. */
  twinsOf(fields: Fields): Row[] {
    const draft = this.identity.without(fields);
    return this.byValue
      .candidatesFor(draft)
      .filter(({ confirmed, hidden }) => confirmed && !hidden && hasFieldsOf(draft, confirmed));
  }

  /** Takes the items of a read that was requested at this time. Gives their rows, except those removed since. */
  learnFromRead(
    items: readonly Fields[],
    requestedAt: number,
    complete = (_: Row, item: Fields) => item,
  ): Set<Row> {
    const found = new Set<Row>();
    const rowFor = this.finder();
    for (const item of items) {
      const id = this.identity.of(item) as EntityId;
      if (this.wasRetiredSince(requestedAt, id)) {
        const successor = this.find(id);
        if (successor?.confirmed) found.add(successor);
        continue;
      }
      const row = rowFor(id, item);
      found.add(row);
      if (row.confirmed && row.knownAt > requestedAt) continue;
      row.knownAt = requestedAt;
      const whole = complete(row, item);
      const keepsDetails = whole !== item;
      const hasOlderDetails = keepsDetails && (row.hasOlderDetails || this.isOtherVersion(row, item));
      this.update(row, this.withChangesSince(requestedAt, row, whole));
      row.hasOlderDetails = hasOlderDetails;
      row.etag = ETAGS.get(item) ?? row.etag;
    }
    return found;
  }

  /** Whether the item's version or ETag differs from the row's. */
  isOtherVersion({ confirmed, etag }: Row, item: Fields): boolean {
    const field = this.settings.locking?.field;
    if (field) return !agreeOn(field, confirmed, item);
    return !agreeOn(ETAG_FIELD, confirmed, item) || (ETAGS.get(item) ?? etag) !== etag;
  }

  /** The fields, with the single changes that the row has had since this time. */
  withChangesSince(time: number, row: Row, fields: Fields): Fields {
    const later = [...(row.laterChanges ?? [])].filter(([, { at }]) => at > time);
    return later.length
      ? withChanges(fields, Object.fromEntries(later.map(([key, { value }]) => [key, value])))
      : fields;
  }

  /** The server has this row now. */
  learnRow(row: Row, fields: Fields): void {
    row.changedAt = this.now();
    row.knownAt = row.changedAt;
    row.laterChanges = undefined;
    row.deleted = false;
    this.update(row, fields);
    row.hasOlderDetails = false;
  }

  /** The server has these fields now. They are kept for a read under way, also if the row is not held. */
  learnChanges(row: Row, changes: Fields): void {
    row.changedAt = this.now();
    row.laterChanges ??= new Map();
    for (const [key, value] of Object.entries(changes))
      row.laterChanges.set(key, { at: row.changedAt, value });
    this.update(row, row.confirmed && withChanges(row.confirmed, changes));
  }

  /** The row has gone from the server, or from what this collection follows. */
  learnRemoval(row: Row): void {
    row.changedAt = this.now();
    row.exits++;
    if (this.holder(row.id) === row) this.retire(row);
    this.setConfirmed(row, undefined);
  }

  /** Takes a value that is no news from the server, such as a snapshot's. */
  overrule(row: Row, fields: Fields): void {
    if (fields === row.confirmed) return;
    row.laterChanges = undefined;
    row.etag = undefined;
    this.revive(row);
    this.setConfirmed(row, fields);
  }

  /** Lets go of a row, which may well exist. */
  drop(row: Row): void {
    row.exits++;
    row.detailKeys = undefined;
    row.hasOlderDetails = false;
    row.listItem = undefined;
    row.etag = undefined;
    this.setConfirmed(row, undefined);
    if (!row.listed) this.forget(row);
  }

  /** Lets go of a row outside the list that only its writes have held. A read under way still gets its fields. */
  releaseIfIdle(row: Row): void {
    const { confirmed, listed, writes, detailKeys } = row;
    if (!confirmed || listed || writes.length || detailKeys) return;
    this.drop(row);
    // Only noted, since the row is no longer held.
    this.learnChanges(row, confirmed);
  }

  override rename(row: Row, id: EntityId): void {
    this.#markChanged(row);
    super.rename(row, id);
    this.#markChanged(row);
    this.show(row);
  }

  /** Like `setConfirmed`, but a row that has not changed keeps its identity. */
  update(row: Row, fields: Fields | undefined): void {
    const known = [row.confirmed, row.shown].find((one) => sameFields(fields, one));
    this.setConfirmed(row, known ?? fields);
  }

  setConfirmed(row: Row, fields: Fields | undefined): void {
    const old = row.confirmed;
    if (fields !== old) {
      if (old) this.beforeReplace(row);
      row.confirmed = fields;
      this.byValue.update(row, old);
      this.changed.confirmed.add(row.key);
    }
    this.show(row);
  }

  /** Shows this very object, if it has the right content. */
  prefer(row: Row, fields: Fields): void {
    row.shown = fields;
    this.show(row);
  }

  /** Works out what the row shows: what is confirmed, with the pending writes on top. */
  show(row: Row): void {
    const { shown, visibleWrites } = row;
    let fields = row.confirmed;
    for (const { write, pushes } of visibleWrites) {
      fields = applyWrite(asShown(write), fields, row.id, this);
      // A row that is being created has no confirmed value that a push could change.
      if (!row.confirmed && fields) fields = pushes?.reduce(withChanges, fields) ?? fields;
    }
    row.optimistic = fields;

    if (row.hidden) row.shown = undefined;
    else if (this.settings.optimistic === false || !visibleWrites.length) row.shown = row.confirmed;
    else if (!sameFields(fields, shown)) row.shown = fields;

    if (row.shown && visibleWrites.length) this.owners.set(row.shown, row);
    if (row.shown !== shown) this.changed.shown.add(row.key);
    if (row.shown ?? row.confirmed) this.held.add(row);
    else this.held.delete(row);
  }

  #lookalikesOf(creates: Iterable<QueuedWrite>): Lookalikes {
    return new Lookalikes(this.settings.optimistic === false ? [] : creates, this.identity);
  }

  #markChanged({ key }: Row): void {
    this.changed.confirmed.add(key);
    this.changed.shown.add(key);
  }
}
