import { computed, type Signal, signal, untracked } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import type { CrudMethods, CrudSignals } from '../models';
import { type Fields, own } from '../rows/fields';
import { latest, type Row } from '../rows/row';
import type { Collection } from './collection';

interface Selection {
  readonly signals: Pick<CrudSignals<Fields, object>, 'selectedIds' | 'selectedEntities' | 'current'>;
  readonly methods: Pick<CrudMethods<Fields, object, never>, 'setSelected' | 'clearSelection' | 'setCurrent'>;
}

const sameItems = (a: unknown[], b: unknown[]): boolean =>
  a.length === b.length && a.every((item, index) => item === b[index]);

/** Selected rows are held by their records, so they follow a new id and come back with a delete that fails. */
export function createSelection(owner: Collection, entityMap: Signal<Record<EntityId, Fields>>): Selection {
  // One set for good, so that selecting each of many rows does not copy it each time.
  const selected = signal(new Map<Row, number>(), { equal: () => false });
  const currentId = signal<EntityId | null | undefined>(undefined);
  const isHeld = (row: Row, exits: number): boolean =>
    row.exits === exits && !!own(entityMap(), latest(row).id);

  const selectedIds = computed(
    () => {
      owner.revision();
      return [...new Set([...selected()].filter((entry) => isHeld(...entry)).map(([row]) => latest(row).id))];
    },
    { equal: sameItems },
  );

  return {
    signals: {
      selectedIds,
      selectedEntities: computed(() => selectedIds().map((id) => entityMap()[id]), { equal: sameItems }),
      current: computed(() => {
        const id = currentId();
        owner.revision();
        return id === undefined || id === null
          ? undefined
          : own(entityMap(), owner.ledger.find(id)?.id ?? id);
      }),
    },
    methods: {
      setSelected: (id, on = true) =>
        untracked(() => {
          owner.sync();
          const row = owner.ledger.find(id);
          const rows = selected();
          if (!row) return;
          if (!on) rows.delete(row);
          else if (row.shown) rows.set(row, row.exits);
          selected.set(rows);
        }),
      clearSelection: () => untracked(() => selected.set(new Map())),
      setCurrent: (id) => untracked(() => currentId.set(id)),
    },
  };
}
