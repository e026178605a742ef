// Takes rows out of answers, through the dialect and the mapper. `restSource` and `RestList` call it.

import type { EntityId } from '@ngrx/signals/entities';
import { SnapError } from 'ngrx-snap';
import type { CrudPage, SourceContext } from '../../data-source';
import { type Fields, isFields } from '../../rows/fields';
import { isId } from '../../rows/identity';
import { withEtag } from '../requests/write-conditions';
import type { RestSourceOptions } from '../rest-options';
import { at, rowsIn } from './envelope';
import { dialectOf, mismatch } from './mismatch';
import { jsonOf, type Response } from './response';

type Context = SourceContext<Fields>;

export function idOf(row: Fields, context: Context): EntityId | undefined {
  return context.idOf ? context.idOf(row) : (row['id'] as EntityId);
}

export function toPage(list: unknown): Partial<CrudPage<unknown>> {
  return Array.isArray(list) ? { items: list } : (list ?? {});
}

export class RowReader {
  #hasWarned = false;
  readonly #options: RestSourceOptions<Fields>;

  constructor(options: RestSourceOptions<Fields>) {
    this.#options = options;
  }

  /** An app may well want whole resources as its rows, so this is no error. */
  #warnOfResource(dto: unknown, response: Response): void {
    const { mapper, dialect, list, query } = this.#options;
    const isUnreadResource =
      !(mapper ?? dialect ?? list ?? query) && at(dto, 'attributes') && at(dto, 'type');
    if (!isUnreadResource || this.#hasWarned || !dialectOf(response)?.startsWith('jsonApi')) return;
    this.#hasWarned = true;
    console.warn(mismatch('JSON:API resources in place of rows', response, 'mapper').message);
  }

  fromDto(dto: unknown, response: Response): Fields {
    const { mapper } = this.#options;
    if (typeof ngDevMode !== 'undefined' && ngDevMode) this.#warnOfResource(dto, response);
    return withEtag(mapper && isFields(dto) ? mapper.fromDto(dto) : (dto as Fields), dto);
  }

  /** The rows of a `...Many` call, if the answer has any. */
  rows(response: Response): Fields[] | undefined {
    const body = jsonOf(response);
    const listed = body ? toPage(this.#options.dialect?.list?.(body, response)).items : undefined;
    return (listed ?? rowsIn(body))?.map((dto) => this.fromDto(dto, response));
  }

  /** `id` is that of the row that was asked for or edited. */
  row(response: Response, context: Context, id?: EntityId): Fields | undefined {
    const { dialect } = this.#options;
    const body = jsonOf(response);
    if (typeof body !== 'object' || !body) return undefined;
    const dto = dialect?.row ? dialect.row(body, context.idKey ?? 'id') : this.#unwrap(response, context, id);
    if (dto === null)
      throw new SnapError('not-found', 'The server has no such row, or does not let this user reach it.');
    if (!isFields(dto) || !Object.keys(dto).length) return undefined;
    return withEtag(this.fromDto(dto, response), dto, response);
  }

  /** An answer to an edit that has no row may still have the row's new ETag. */
  written(response: Response, context: Context, id?: EntityId): Fields | undefined {
    const row = this.row(response, context, id);
    return row ?? (response.headers.has('ETag') ? withEtag({}, undefined, response) : undefined);
  }

  /** Looks into `{ data }` and a list of one, unless the body is a row as it stands. */
  #unwrap({ body }: Response, context: Context, id?: EntityId): unknown {
    const content = Array.isArray(body) ? body : at(body, 'data');
    const [inner, ...others] = [content].flat();
    if (!isFields(inner) || others.length || this.#idIn(body, context) !== undefined) return body;

    const innerId = this.#idIn(inner, context);
    if (innerId === undefined) return body;
    // A list may hold some other row, and the answer to an edit may be no more than the row's own `data`.
    const mayBeOther = id !== undefined && (Array.isArray(content) || at(context.confirmed?.(id), 'data'));
    return mayBeOther && String(innerId) !== String(id) ? body : inner;
  }

  #idIn(dto: unknown, context: Context): EntityId | undefined {
    if (!isFields(dto)) return undefined;
    try {
      const id = idOf(this.#options.mapper?.fromDto(dto) ?? dto, context);
      // A mapper may have made text of an id that is missing.
      return isId(id) && id !== '' && id !== 'undefined' ? id : undefined;
    } catch {
      // The mapper has reached into a part that is missing.
      return undefined;
    }
  }
}
