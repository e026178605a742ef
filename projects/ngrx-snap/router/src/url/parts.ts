// The parts of a store that are in the URL: its picked slices, and the query of each collection and view.

import {
  type AnyStore,
  type Cause,
  declaredState,
  deepEqual,
  type ListQuery,
  patchAs,
  type QueryPort,
  readSlice,
  type Slices,
} from 'ngrx-snap/internal';
import type { Param } from './param';

export interface Part {
  readonly params: readonly Param[];
  /** The values of `params`, in their order. It is reactive. */
  read(): unknown[];
  /** Sets them, and sends no request. */
  set(values: unknown[]): void;
  isAnswered?(): boolean;
  loadAsked?(): void;
  loadStored?(): void;
}

/** Makes the parameter of this name. */
type MakeParam = (name: string, declared: unknown) => Param;

// Not the user's origin, because Back and Forward are nothing to undo.
const FROM_URL: Cause = { label: 'query params', origin: 'remote' };

export function readParts(parts: readonly Part[]): unknown[][] {
  return parts.map((part) => part.read());
}

/** Sets each part whose values differ from these. */
export function setParts(parts: readonly Part[], values: readonly unknown[][]): void {
  for (const [index, part] of parts.entries())
    if (!deepEqual(part.read(), values[index])) part.set(values[index]);
}

/** Gives a function that takes back what has changed between `before` and now, except where it has changed again. */
export function undoSince(parts: readonly Part[], before: readonly unknown[][]): () => void {
  const after = readParts(parts);
  const restored = (part: Part, at: number): unknown[] =>
    part.read().map((value, index) => (deepEqual(value, after[at][index]) ? before[at][index] : value));
  return () => setParts(parts, parts.map(restored));
}

export function slicesPart(store: AnyStore, keys: readonly string[], param: MakeParam): Part {
  const declared = declaredState(store);
  const read = (): unknown[] => keys.map((key) => readSlice(store, key));
  return {
    params: keys.map((key) => param(key, declared[key])),
    read,
    set(values) {
      const current = read();
      const changed = keys.flatMap((key, index) =>
        deepEqual(current[index], values[index]) ? [] : [[key, values[index]]],
      );
      patchAs(store, { ...FROM_URL }, Object.fromEntries(changed));
    },
  };
}

export function queryPart(port: QueryPort, param: MakeParam): Part {
  const { declared } = port;
  const fields = Object.keys(declared.filter);
  const valuesOf = ({ filter, sort, page, pageSize }: ListQuery): unknown[] => [
    sort ? (sort.direction === 'desc' ? '-' : '') + sort.field : '',
    page,
    pageSize ?? 0,
    ...fields.map((field) => (filter as Slices)[field]),
  ];
  const names = ['sort', 'page', 'pageSize', ...fields].map((name) =>
    port.name ? `${port.name}.${name}` : name,
  );
  const orElse = <T>(value: unknown, fallback: T): number | T =>
    Number.isSafeInteger(value) && Number(value) >= 1 ? Number(value) : fallback;

  return {
    params: valuesOf(declared).map((value, index) => param(names[index], value)),
    read: () => valuesOf(port.read()),
    set([sort, page, pageSize, ...values]) {
      const [, minus, field] = /^(-?)(.*)$/s.exec(String(sort ?? '')) as string[];
      const filter = {
        ...port.read().filter,
        ...Object.fromEntries(fields.map((name, index) => [name, values[index]])),
      };
      const query: ListQuery = {
        filter,
        sort: field ? { field, direction: minus ? 'desc' : 'asc' } : null,
        page: orElse(page, 1),
        pageSize: orElse(pageSize, declared.pageSize),
      };
      port.ask(query, { ...FROM_URL });
    },
    isAnswered: port.isAnswered,
    loadAsked: port.loadAsked,
    loadStored: port.loadStored,
  };
}
