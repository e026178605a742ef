import { untracked } from '@angular/core';
import type { EmptyFeatureResult, SignalStoreFeature, SignalStoreFeatureResult } from '@ngrx/signals';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { SnapError } from 'ngrx-snap';
import {
  assertSlices,
  declaredState,
  type Explained,
  onStart,
  queriesOf,
  type QueryPort,
  rolesOf,
  snapFeature,
} from 'ngrx-snap/internal';
import { Param } from './url/param';
import { type Part, queryPart, slicesPart } from './url/parts';
import { StoreParams } from './url/store-params';
import { UrlSync } from './url/url-sync';

/** The names of a store's CRUD collections, `''` for the unnamed one. */
type Collections<State> = {
  [Key in keyof State]: Key extends 'crudQuery' ? '' : Key extends `${infer Name}CrudQuery` ? Name : never;
}[keyof State];

type Views<State, Props> = {
  [Key in keyof Props & string]: `${Key}Query` extends keyof State ? Key : never;
}[keyof Props & string];

/** The parameters of a query, which start with `Start`. */
type QueryNames<
  Query,
  Start extends string,
> = `${Start}${'sort' | 'page' | 'pageSize' | (Query extends { filter: infer Filter } ? keyof Filter & string : never)}`;

/** The parameters that each slice gives. The options look them up, so that the compiler lists names and not an alias. */
type ParamsBySlice<State> = {
  [Key in keyof State & string]:
    | Key
    | (Key extends 'crudQuery'
        ? QueryNames<State[Key], ''>
        : Key extends `${infer Name}CrudQuery`
          ? QueryNames<State[Key], `${Name}.`>
          : Key extends `${infer Name}Query`
            ? QueryNames<State[Key], `${Name}.`>
            : never);
};

/** Options of `withQueryParams`. Parameters are named without the `prefix`. */
export interface QueryParamsOptions<State extends object, Props extends object = object> {
  /** Slices, each under its own name. Default: none. */
  pick?: readonly (keyof State & string)[];
  /** CRUD collections, `''` for the unnamed one: their filter fields, `sort`, `page` and `pageSize`. Default: none. */
  collections?: readonly Collections<State>[];
  /** The same for views. Default: none. */
  views?: readonly Views<State, Props>[];
  /** A synchronous schema for the text of a parameter. Default: the declared value gives the type. */
  parse?: { readonly [Name in ParamsBySlice<State>[keyof State & string]]?: StandardSchemaV1 };
  /** The parameters whose change makes a history entry. Default: none. */
  push?: readonly ParamsBySlice<State>[keyof State & string][];
  /** Stands before every name, for two stores on one page. Default: none. */
  prefix?: string;
  /** For a store that outlives its page: the path on which it follows the URL, such as `/books/:id`. Default: any. */
  path?: string;
}

/**
 * Keeps slices, and the queries of collections and views, in the URL's query parameters.
 *
 * @example
 * withQueryParams({ pick: ['tab'], collections: [''], push: ['page'] }); // ?tab=new&sort=-price&page=3
 */
export function withQueryParams<Input extends SignalStoreFeatureResult>(
  options: Explained<Input, QueryParamsOptions<NoInfer<Input['state']>, NoInfer<Input['props']>>>,
): SignalStoreFeature<Input, EmptyFeatureResult> {
  const { pick = [], prefix = '', path } = options;
  const { collections = [], views = [], push = [] } = options as Partial<Record<string, readonly string[]>>;
  const schemas = new Map(Object.entries<StandardSchemaV1 | undefined>(options.parse ?? {}));
  const param = (name: string, declared: unknown): Param =>
    new Param(prefix + name, declared, schemas.get(name));

  return snapFeature((store) => {
    // Asked for now, so that the declared values are noted before anything is patched.
    declaredState(store);
    for (const slice of pick) rolesOf(store).perTab.add(slice);
    onStart(store, 'listen', () => {
      const portOf = (kind: QueryPort['kind'], name: string): QueryPort => {
        const port = queriesOf(store).find((one) => one.kind === kind && one.name === name);
        if (port) return port;
        throw new SnapError(
          'misuse',
          `withQueryParams names the ${kind} "${name}", which this store does not have.`,
        );
      };
      const ports = [
        ...collections.map((name) => portOf('collection', name)),
        ...views.map((name) => portOf('view', name)),
      ];
      const parts = [slicesPart(store, pick, param), ...ports.map((port) => queryPart(port, param))];
      if (typeof ngDevMode !== 'undefined' && ngDevMode) {
        assertSlices(store, 'withQueryParams', pick);
        assertNames(
          parts,
          [...push, ...schemas.keys()].map((name) => prefix + name),
        );
      }
      untracked(
        () =>
          new UrlSync(
            store,
            new StoreParams(parts, path),
            push.map((name) => prefix + name),
          ),
      );
    });
  });
}

/** `named` are the parameters in `push` and `parse`. */
function assertNames(parts: readonly Part[], named: readonly string[]): void {
  const names = parts.flatMap(({ params }) => params.map(({ name }) => name));
  const twice = names.find((name, index) => names.indexOf(name) !== index);
  if (twice)
    throw new SnapError(
      'misuse',
      `withQueryParams has two parameters called "${twice}". Rename a slice or a filter field.`,
    );
  const unknown = named.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new SnapError(
      'misuse',
      `withQueryParams has no parameter "${unknown}". It has: ${names.join(', ')}.`,
    );
}
