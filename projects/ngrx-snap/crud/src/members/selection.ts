import { computed, type Signal, signal, untracked } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import type { CrudMethods, CrudSignals } from '../models';
import { type Fields, own } from '../rows/fields';
import type { Row } from '../rows/row';
import type { Collection } from '../collection/collection';

interface Selection {
  readonly signals: Pick<CrudSignals<Fields, object>, 'selectedIds' | 'selectedEntities' | 'current'>;
  readonly methods: Pick<CrudMethods<Fields, object, never>, 'setSelected' | 'clearSelection' | 'setCurrent'>;
}

const sameItems = (a: unknown[], b: unknown[]): boolean =>
  a.length === b.length && a.every((item, index) => item === b[index]);

/** The selection holds rows and not ids, so they follow a new id and come back with a delete that fails. */
export function createSelection(owner: Collection, entityMap: Signal<Record<EntityId, Fields>>): Selection {
  // One set for good, so that selecting each of many rows does not copy it each time.
  const selected = signal(new Map<Row, number>(), { equal: () => false });
  const isHeld = (row: Row, exits: number): boolean =>
    row.exits === exits && !!own(entityMap(), row.latest.id);

  const selectedIds = computed(
    () => {
      owner.revision();
      return [...new Set([...selected()].filter((entry) => isHeld(...entry)).map(([row]) => row.latest.id))];
    },
    { equal: sameItems },
  );

  return {
    signals: {
      selectedIds,
      selectedEntities: computed(() => selectedIds().map((id) => entityMap()[id]), { equal: sameItems }),
      current: computed(() => {
        owner.revision();
        const id = owner.open.current?.id ?? owner.open.currentId();
        return id === undefined || id === null ? undefined : own(entityMap(), id);
      }),
    },
    methods: {
      setSelected: (id, on = true) =>
        untracked(() => {
          owner.sync();
          const row = owner.ledger.rows.find(id);
          const rows = selected();
          if (!row) return;
          if (!on) rows.delete(row);
          else if (row.shown) rows.set(row, row.exits);
          selected.set(rows);
        }),
      clearSelection: () => untracked(() => selected.set(new Map())),
      setCurrent: (id) => untracked(() => owner.open.currentId.set(id)),
    },
  };
}
