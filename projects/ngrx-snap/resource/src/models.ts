import type { ResourceStatus, Signal } from '@angular/core';
import type { SignalStoreFeatureResult, StateSignals } from '@ngrx/signals';
import type { EntityId } from '@ngrx/signals/entities';
import type { CollectionKey } from 'ngrx-snap/internal';

/** What the value is while a resource has failed. `'native'` throws, as Angular's resources do. */
export type ResourceErrorHandling = 'undefined value' | 'previous value' | 'native';

/** Options of `withResource` and `withEntityResources`. */
export interface ResourceFeatureOptions<Handling extends ResourceErrorHandling = ResourceErrorHandling> {
  /** Default: `'undefined value'`. */
  errorHandling?: Handling;
}

/** What is read of a resource. Angular's own interface differs between the supported versions. */
export interface ResourceSource<Value = unknown> {
  readonly value: Signal<Value>;
  readonly status: Signal<ResourceStatus>;
  readonly error: Signal<Error | undefined>;
  readonly isLoading: Signal<boolean>;
}

/** Angular's `ResourceSnapshot`, which 21.0 lacks. */
export type Snapshot<Value> =
  | { readonly status: 'idle'; readonly value: Value }
  | { readonly status: 'loading' | 'reloading'; readonly value: Value }
  | { readonly status: 'resolved' | 'local'; readonly value: Value }
  | { readonly status: 'error'; readonly error: Error };

export type StoreMembers<Input extends SignalStoreFeatureResult> = StateSignals<Input['state']> &
  Input['props'] &
  Input['methods'];

export type Shown<Value, Handling> = 'undefined value' extends Handling ? Value | undefined : Value;

export type RowsValue = readonly { id: EntityId }[] | undefined;

type ValueOf<Source> = Source extends ResourceSource<infer Value> ? Value : never;

type RowOf<Value> = Value extends readonly (infer Row)[] ? Row : never;

/** The narrowed signal comes first, so that a call of it picks that signature. */
interface HasValue<Key extends string, Value> {
  check<Store>(this: Store): this is Record<Key, Signal<Exclude<Value, undefined>>> & Store;
}

/** Members for each of the named values, under one suffix. */
type Each<Values, Suffix extends string, Member> = {
  [Name in keyof Values & string as CollectionKey<Name, Suffix>]: Member;
};

interface Members<Values> {
  state: { [Name in keyof Values & string as CollectionKey<Name, 'value'>]: Values[Name] };
  props: Each<Values, 'status', Signal<ResourceStatus>> &
    Each<Values, 'error', Signal<Error | undefined>> &
    Each<Values, 'isLoading', Signal<boolean>> & {
      [Name in keyof Values & string as CollectionKey<Name, 'snapshot'>]: Signal<Snapshot<Values[Name]>>;
    };
  methods: {
    [Name in keyof Values & string as CollectionKey<Name, 'hasValue'>]: HasValue<
      CollectionKey<Name, 'value'>,
      Values[Name]
    >['check'];
  } & { [Name in keyof Values & string as `_${CollectionKey<Name, 'reload'>}`]: () => boolean };
}

interface EntityMembers<Values> {
  state: Members<Values>['state'] &
    Each<Values, 'ids', EntityId[]> & {
      [Name in keyof Values & string as CollectionKey<Name, 'entityMap'>]: Record<
        EntityId,
        RowOf<Values[Name]>
      >;
    };
  props: Members<Values>['props'] & {
    [Name in keyof Values & string as CollectionKey<Name, 'entities'>]: Signal<RowOf<Values[Name]>[]>;
  };
  methods: Members<Values>['methods'];
}

/** What `withResource` adds for one resource. */
export type ResourceResult<Value> = Members<{ '': Value }>;

/** What `withResource` adds for resources by name. */
export type NamedResourceResult<
  Sources,
  Handling extends ResourceErrorHandling = 'undefined value',
> = Members<{
  [Name in keyof Sources]: Shown<ValueOf<Sources[Name]>, Handling>;
}>;

/** What `withEntityResources` adds for one resource. */
export type EntityResourceResult<Entity> = EntityMembers<{ '': Entity[] | undefined }>;

/** What `withEntityResources` adds for resources by name. */
export type NamedEntityResourceResult<
  Sources,
  Handling extends ResourceErrorHandling = 'undefined value',
> = EntityMembers<{
  [Name in keyof Sources]: Shown<ValueOf<Sources[Name]>, Handling>;
}>;
