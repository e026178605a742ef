import type { EntityId } from '@ngrx/signals/entities';
import { deepEqual } from 'ngrx-snap/internal';
import type { Entities } from './entity-state';
import { changesBetween, type Fields, own, sameFields, withChanges } from './fields';
import { catchUp, type Read, type Row, type Write } from './row';
import { RowTable } from './row-table';

/**
 * What the server has confirmed, and the writes that are pending on top of it. Whatever the order in which
 * answers arrive, a row shows its last confirmed value with its pending writes applied.
 */
export class Ledger extends RowTable {
  /** How many rows of the server's total are not held here. */
  unloaded = 0;
  readonly pending = new Set<Write>();
  readonly #reads = new Set<Read>();

  begin(write: Write): void {
    const { row } = write;
    write.madeAt = this.now();
    row.writes.push(write);
    row.named = true;
    row.error = undefined;
    this.pending.add(write);
    if (write.kind === 'create' && write.joins) this.place(row, row.index);
    this.show(row);
  }

  /** Ends a write that the server took, and returns the row that results. Without `answer` its own change counts. */
  confirm(write: Write, answer?: Fields): Fields | undefined {
    const { row, kind } = write;
    const change = answer ? () => answer : write.apply;
    const result = change(row.confirmed ?? write.before);
    this.#end(write);

    const id = this.identity.of(answer) ?? row.id;
    const overtaken = kind === 'create' && this.#settleId(write, id);
    // The call may have had the id as text, from a route.
    row.id = id;
    if (!overtaken) {
      const joins = write.joins && result && this.holder(row.id) === row;
      if (row.confirmed || joins) this.#set(row, result);
      row.gone = !result && (kind === 'delete' || kind === 'destroy');
      if (row.gone) row.exits++;
      // An id that has passed to a new row says nothing about this one any more.
      for (const { missed } of this.holder(row.id) === row ? this.#reads : []) {
        missed.set(String(row.id), [...(missed.get(String(row.id)) ?? []), change]);
      }
    }
    if (row.confirmed) this.place(row, row.index);
    for (const { joined, scope } of this.#reads)
      if (write.joins && scope === write.scope) joined.set(row, false);
    row.written = true;
    this.refresh(row);
    return result;
  }

  /** Takes a write back, with the later ones that cannot do without it. Returns them all. */
  reject(write: Write): Write[] {
    if (!this.pending.has(write)) return [];
    const { row } = write;
    const dropped = [write];
    for (const later of row.writes.slice(row.writes.indexOf(write) + 1)) {
      if (dropped.some((other) => other.kind === 'create' || other === later.needs)) dropped.push(later);
    }
    for (const other of dropped) this.#end(other);
    this.refresh(row);
    return dropped;
  }

  openRead(scope?: string): Read {
    const read: Read = { requestedAt: this.now(), scope, missed: new Map(), joined: new Map() };
    this.#reads.add(read);
    return read;
  }

  closeRead(read: Read): void {
    this.#reads.delete(read);
  }

  /** Takes a list in place of the rows, or after them. Returns its rows, each once. */
  takeList(read: Read, items: readonly Fields[], total: number, append: boolean): Set<Row> {
    const known = this.unloaded + this.#count();
    const rows = this.#receive(items, read);

    if (append) {
      for (const row of rows) this.place(row);
      // A total that was counted before a write says less than the one that has followed the write.
      this.unloaded = (read.missed.size ? known : total) - this.#count();
    } else {
      for (const write of this.pending) write.joins &&= write.scope === read.scope;
      this.unloaded = total - items.length;
      this.arrange(rows, (row) => {
        if (row.confirmed && read.joined.get(row)) this.unloaded--;
        return read.joined.has(row) || row.writes.some((write) => write.joins);
      });
    }
    this.unloaded = Math.max(0, this.unloaded);
    return rows;
  }

  /** Takes a row that was read by id, unless it has been deleted since. */
  takeRow(read: Read, item: Fields): Row | undefined {
    const [row] = this.#receive([item], read);
    if (!row) return undefined;
    if (!row.placed && this.unloaded) this.unloaded--;
    this.place(row);
    for (const { joined, scope } of this.#reads)
      if (scope === read.scope && !joined.has(row)) joined.set(row, true);
    return row;
  }

  /** Takes these very objects as all that is confirmed, except for the writes that `read` has missed. */
  adopt({ ids, entityMap }: Entities, read?: Read): void {
    const rows = new Set<Row>();
    const creates = this.#sentCreates();
    for (const id of ids) {
      let fields = own(entityMap, id);
      if (read?.missed.has(String(id))) fields = this.holder(id)?.confirmed ?? catchUp(read, id, fields);
      if (!fields) continue;
      const row = this.#recordFor(id, fields, creates);
      row.confirmed = fields;
      this.refresh(row);
      rows.add(row);
    }
    this.arrange(rows, () => false);
  }

  /** Counts as confirmed what somebody else changed between two states that were shown, field by field. */
  absorb(previous: Entities, next: Entities): void {
    const rows = new Set<Row>();
    const creates = this.#sentCreates();
    for (const id of next.ids) {
      const [was, now] = [own(previous.entityMap, id), own(next.entityMap, id)];
      if (!now) continue;
      const added = !was && !this.identity.isTemporary(id);
      const row = added ? this.#recordFor(id, now, creates) : this.find(id);
      // After time travel the state can hold rows that are no more.
      if (!row || !(added || row.placed)) continue;
      rows.add(row);
      if (was === now) continue;

      if (added || (was && was === row.confirmed)) row.confirmed = now;
      else if (was) this.#amend(row, changesBetween(was, now));
      row.shown = now;
      this.refresh(row);
    }
    const listed = new Set(previous.ids);
    this.arrange(rows, (row) => !listed.has(row.id));
  }

  #amend(row: Row, changes: Fields): void {
    const [first] = row.writes;
    if (row.confirmed) {
      this.#set(row, withChanges(row.confirmed, changes));
    } else if (first?.kind === 'create') {
      const { apply } = first;
      first.apply = (fields) => withChanges(apply(fields) as Fields, changes);
    }
  }

  #receive(items: readonly Fields[], read: Read): Set<Row> {
    const rows = new Set<Row>();
    const creates = this.#sentCreates();
    for (const item of items) {
      const id = this.identity.of(item) as EntityId;
      const fields = catchUp(read, id, item);
      if (!fields) continue;

      const row = this.#recordFor(id, fields, creates);
      if (row.readAt <= read.requestedAt || !row.confirmed) {
        row.readAt = read.requestedAt;
        this.#set(row, fields);
        this.refresh(row);
      }
      rows.add(row);
    }
    return rows;
  }

  /** The record for a row that exists on the server. */
  #recordFor(id: EntityId, fields: Fields, creates: Map<Write, [string, unknown][]>): Row {
    let row = this.holder(id);
    if (row && this.identity.isTemporary(id)) {
      this.rename(row, this.temporaryId());
      this.refresh(row);
      row = undefined;
    }
    this.identity.see(id);
    if (row && (!row.gone || row.writes.length)) return Object.assign(row, { id, gone: false });

    row = this.add(id);
    // A list can hold a new row before the create that made it has answered, and then only its content tells.
    for (const [create, draft] of creates) {
      if (!draft.every(([key, value]) => deepEqual(value, fields[key]))) continue;
      creates.delete(create);
      create.twin = row;
      row.withheld = true;
      break;
    }
    return row;
  }

  /** The creates that are shown and on their way, with the fields that they sent. */
  #sentCreates(): Map<Write, [string, unknown][]> {
    const creates = new Map<Write, [string, unknown][]>();
    for (const write of this.optimistic ? this.pending : []) {
      if (write.kind !== 'create' || !write.sentAt || write.twin) continue;
      creates.set(write, Object.entries(this.identity.without(write.apply(undefined) as Fields)));
    }
    return creates;
  }

  /** Gives a new row its real id. Returns whether a later write to it has been confirmed under that id already. */
  #settleId({ row, sentAt = 0 }: Write, id: EntityId): boolean {
    const other = this.holder(id);
    this.identity.see(id);
    this.rename(row, id);
    if (!other || other === row) return false;

    // A row that was known before the create was sent is an earlier one, whose id the server has used again.
    const same = other.seenAt > sentAt;
    if (same) {
      for (const write of other.writes) write.row = row;
      const turn = (write: Write): number => (write.sentAt ? 0 : (write.madeAt ?? 0));
      row.writes = [...other.writes.splice(0), ...row.writes].sort((a, b) => turn(a) - turn(b));
      Object.assign(row, { confirmed: other.confirmed, gone: other.gone, readAt: other.readAt });
      other.mergedInto = row;
    }
    other.confirmed = undefined;
    other.gone = true;
    this.refresh(other);
    return same && !!other.written;
  }

  #end(write: Write): void {
    const { row, twin } = write;
    row.writes.splice(row.writes.indexOf(write), 1);
    this.pending.delete(write);
    if (!twin) return;
    twin.withheld = false;
    this.refresh(twin);
  }

  /** A row that has not changed keeps its identity. */
  #set(row: Row, fields: Fields | undefined): void {
    if (!sameFields(fields, row.confirmed))
      row.confirmed = sameFields(fields, row.shown) ? row.shown : fields;
  }

  #count(): number {
    return this.order.filter((row) => row.confirmed).length;
  }
}
