import { agreeOn } from '../rows/fields';
import type { QueuedWrite } from '../rows/row';
import { isEdit, writtenKeys } from '../writes/write';
import { isFiltered, type Query } from './query';

/** Whether a write may take its row out of the server's list, or move it within it. Later rows then move forward. */
export function mayShiftList({ write, before }: QueuedWrite, { filter, sort }: Query): boolean {
  if (!isEdit(write.kind)) return write.kind !== 'create';
  if (!sort && !isFiltered(filter)) return false;
  // A filter that is no field of the row, such as a search text, may look at any field.
  const searchesAll = isFiltered(
    Object.entries(filter).flatMap(([key, value]) => (key in (before ?? {}) ? [] : [value])),
  );
  const sortsOrFilters = (key: string): boolean =>
    searchesAll || key === sort?.field || Object.hasOwn(filter, key);
  return writtenKeys(write, before).some((key) => sortsOrFilters(key) && !agreeOn(key, write.fields, before));
}
