import type { EntityId, EntityState } from '@ngrx/signals/entities';
import type { RowList } from '../lists/row-list';
import { type Fields, own } from '../rows/fields';
import type { Row } from '../rows/row';
import type { Rows, Side } from '../rows/rows';

export type Entities = EntityState<Fields>;

/**
 * One side of the rows in the shape of `withEntities`. What has not changed stays the very same object. The confirmed
 * side is what gets stored, and leaves out the rows that are outside the list.
 */
export class EntityView {
  #state: Entities = { ids: [], entityMap: {} };
  #listVersion = 0;
  readonly #rows: Rows;
  readonly #list: RowList;
  readonly #side: Side;
  readonly #changed: Set<string>;

  constructor(rows: Rows, list: RowList, side: Side) {
    this.#rows = rows;
    this.#list = list;
    this.#side = side;
    this.#changed = rows.changed[side];
  }

  get isStale(): boolean {
    return this.#changed.size > 0 || this.#listVersion !== this.#list.version;
  }

  /** `known` has the right content, and is used in place of a new copy. */
  read(known?: Entities): Entities {
    if (!this.isStale) return this.#state;
    const { ids, entityMap } = this.#state;
    const differing = [...this.#changed].filter((key) => own(entityMap, key) !== this.#valueOf(key));
    const mayHaveOtherIds =
      this.#listVersion !== this.#list.version ||
      differing.some((key) => !own(entityMap, key) || !this.#valueOf(key));
    const newIds = mayHaveOtherIds ? this.#changedIds(ids) : undefined;

    this.#state = {
      ids: newIds ? (known?.ids ?? newIds) : ids,
      entityMap: differing.length ? (known?.entityMap ?? this.#fill()) : entityMap,
    };
    this.#changed.clear();
    this.#listVersion = this.#list.version;
    return this.#state;
  }

  /** Goes on from a state that others have made. `keys` are those in which it may differ from the last one. */
  continueFrom({ ids, entityMap }: Entities, keys?: Iterable<string>): void {
    for (const key of keys ?? Object.keys(entityMap)) this.#changed.add(key);
    if (!keys) for (const row of this.#rows.held) this.#changed.add(row.key);
    this.#state = { ids, entityMap };
    this.#listVersion = -1;
  }

  #valueOf(key: string): Fields | undefined {
    const row = this.#rows.holder(key);
    return row && this.#sideOf(row);
  }

  #sideOf(row: Row): Fields | undefined {
    if (this.#side === 'shown') return row.shown;
    return row.listed ? row.confirmed : undefined;
  }

  #changedIds(old: readonly EntityId[]): EntityId[] | undefined {
    const ids: EntityId[] = [];
    for (const row of this.#list.order) if (this.#sideOf(row)) ids.push(row.id);
    return ids.length === old.length && ids.every((id, index) => id === old[index]) ? undefined : ids;
  }

  /** Filling a new map is several times faster than copying the old one. */
  #fill(): Entities['entityMap'] {
    // It gets its prototype last, so that `__proto__` is an id like any other.
    const filled: Entities['entityMap'] = Object.create(null);
    for (const row of this.#rows.held) {
      const value = this.#sideOf(row);
      // V8 stores under a whole number at once, and has to make text of any other number first.
      if (value) filled[typeof row.id === 'number' && row.id >= 0 ? row.id : row.key] = value;
    }
    return Object.setPrototypeOf(filled, Object.prototype);
  }
}
