// `toDto` takes whole rows, but a patch must send only the fields that it names. They are found by giving those
// fields other values, and seeing which parts of the DTO change.

import { isPlainObject } from 'ngrx-snap/internal';
import {
  agreeOn,
  changedKeys,
  type Fields,
  inClassOf,
  isFields,
  own,
  pickFields,
  withChanges,
} from '../../rows/fields';
import { isFormData, toFormData } from './multipart';

interface Patch {
  readonly row: Fields;
  readonly changes: Fields;
  readonly idKey: string | undefined;
  /** The id is not in the URL. */
  readonly withId: boolean;
}

/** JSON has no `undefined`, so a removed field is sent as `null`. */
export function withNulls(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, value ?? null]));
}

export function mappedPatch(
  { row, changes, idKey, withId }: Patch,
  toDto: (row: Fields) => Fields,
): Fields | FormData {
  const after = withChanges(row, changes);
  const dtoWith = (key: string, value: unknown): Fields[] => {
    try {
      return [toDto(withChanges(after, { [key]: value }))];
    } catch {
      // The mapper does not take such a value.
      return [];
    }
  };
  const dtosWithOther = (key: string): Fields[] => [
    ...dtoWith(key, undefined),
    ...dtoWith(key, otherThan(after[key])),
  ];
  const named = Object.keys(changes);
  const dto = toDto(after);
  const before = toDto(row);
  const others = [before, ...named.flatMap(dtosWithOther)];
  if (isFormData(dto)) return formChanges(dto, others);
  const otherIds = idKey ? dtosWithOther(idKey) : [];
  const cleared = named.filter((key) => (after[key] ?? null) === null);
  // What the DTO has while these fields hold a value, and lacks now, is sent as `null`.
  const beforeClearing = [before, ...cleared.flatMap((key) => dtoWith(key, otherThan(null)))];

  /** The changes in the part of the DTO that `partOf` leads to. */
  function changesIn(partOf: (whole: Fields) => Fields, { identified }: { identified: boolean }): Fields {
    const part = partOf(dto);
    const below = (key: string) => (whole: Fields) => (own(partOf(whole), key) ?? {}) as Fields;
    const wraps = (key: string): boolean => isPlainObject(part[key]) && !Object.hasOwn(after, key);
    const [envelope, ...siblings] = Object.keys(part).filter((key) => key !== 'meta');
    if (part === dto && !siblings.length && wraps(envelope))
      return { ...part, [envelope]: changesIn(below(envelope), { identified: true }) };

    const differing = (dtos: Fields[]): string[] => dtos.flatMap((other) => changedKeys(partOf(other), part));
    // A field that the DTO has only for a made-up value is not the patch's to clear.
    const present = [...differing(identified ? [...others, ...otherIds] : others), ...named].filter((key) =>
      Object.hasOwn(part, key),
    );
    const changed = withNulls(pickFields(part, [...present, ...differing(beforeClearing)]));
    if (!wraps('attributes') || !part['type']) return changed;

    // A JSON:API resource is identified by its type as well, and has its fields one level down.
    for (const key of ['attributes', 'relationships'].filter((key) => wraps(key) && key in changed))
      changed[key] = changesIn(below(key), { identified: false });
    return { type: part['type'], id: part['id'], ...changed };
  }
  return changesIn((whole) => whole, { identified: withId });
}

/** A different value of the same kind. */
function otherThan(value: unknown): unknown {
  if (typeof value === 'number') return value * 2 + (value < 0 ? -1 : 1);
  if (typeof value === 'string') return `${value}0`;
  if (value instanceof Date) return new Date(value.getTime() ? 0 : Date.now());
  if (Array.isArray(value)) return value.length ? [] : [{}];
  if (!isFields(value)) return !value;
  const entries = Object.entries(value).map(([key, part]) => [key, isFields(part) ? {} : otherThan(part)]);
  return inClassOf(value, Object.fromEntries(entries));
}

/** The entries that differ from those of another DTO, and those for the framework, such as `_method`. */
function formChanges(form: FormData, others: readonly Fields[]): FormData {
  const byName = (data: FormData): Fields =>
    Object.fromEntries([...data.keys()].map((name) => [name, data.getAll(name)]));
  const entries = byName(form);
  const otherEntries = others.map((other) => byName(toFormData(other)));
  const names = Object.keys(Object.assign({}, entries, otherEntries[0])).filter(
    (name) => name.startsWith('_') || otherEntries.some((other) => !agreeOn(name, other, entries)),
  );
  return toFormData(withNulls(pickFields(entries, names)));
}
