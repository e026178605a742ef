// What the router and forms may do with a collection.

import { untracked } from '@angular/core';
import type { EntityId } from '@ngrx/signals/entities';
import type { ListQuery, QueryPort, RowPort } from 'ngrx-snap/internal';
import type { Calls } from '../calls/calls';
import type { ListLoader } from '../lists/list-loader';
import type { Query } from '../lists/query';
import { agreeOn, own } from '../rows/fields';
import type { Row } from '../rows/row';
import type { WriteLine } from '../writes/write-line';
import type { Collection } from '../collection/collection';

/** Starts a call as a method would. */
type AsCall = <T>(start: () => T) => T;

export function createQueryPort(owner: Collection, lists: ListLoader, asCall: AsCall): QueryPort {
  const { pageSize: size } = owner.settings;
  const toListQuery = ({ filter, sort, firstPage, pageSize = size }: Query): ListQuery => ({
    filter,
    sort,
    page: firstPage,
    pageSize,
  });

  return {
    kind: 'collection',
    name: owner.collection,
    declared: toListQuery(owner.initial.crudQuery),
    read: () => toListQuery(owner.slices().crudQuery),
    ask({ filter, sort, page, pageSize }, cause) {
      const query = { filter, sort, firstPage: page, page, ...(pageSize !== size && { pageSize }) };
      asCall(() => lists.ask(query, cause));
    },
    isAnswered: () => owner.asked === owner.ledger.list.query,
    loadAsked: () => asCall(() => lists.loadAsked()),
    loadStored: () => asCall(() => lists.loadStored()),
  };
}

export function createRowPort(line: WriteLine, calls: Calls, asCall: AsCall): RowPort {
  const { owner } = line;
  const { identity } = owner;
  const find = (id: EntityId): Row | undefined => owner.ledger.rows.find(id);
  const row: RowPort['row'] = (id) => {
    owner.revision();
    return own(owner.slices().entityMap, find(id)?.id ?? id);
  };

  return {
    row,
    isSameRow: (a, b) => String(a) === String(b) || (!!find(a) && find(a) === find(b)),
    idOf: (value) => identity.of(value),
    hold: (id) => owner.open.hold(id),
    create: (draft) => asCall(() => line.write({ kind: 'create', many: false }, [draft])),
    patch(id, changes, typedOver) {
      const idFields = identity.partsOf(
        untracked(() => row(id)),
        id,
      );
      const renamed = Object.keys(idFields).find((key) => key in changes && !agreeOn(key, changes, idFields));
      const refuse = (): never => {
        throw line.gateway.error(
          'invalid-input',
          `A form cannot change "${renamed}", which identifies the row`,
        );
      };
      return asCall(() =>
        renamed === undefined
          ? line.write({ kind: 'patch', many: false, typedOver }, [{ ...changes, ...idFields }])
          : calls.run({ call: 'patchOne' }, refuse),
      );
    },
  };
}
