import type { EntityId } from '@ngrx/signals/entities';
import { event, type EventCreator } from '@ngrx/signals/events';

/** The creators of a collection's events. Each payload is the value of the call that succeeded. */
export type CrudEvents<Entity> = Record<
  `${'get' | 'create' | 'update' | 'patch' | 'restore'}One`,
  EventCreator<string, Entity>
> &
  Record<
    'getAll' | `${'get' | 'create' | 'update' | 'patch' | 'restore'}Many`,
    EventCreator<string, Entity[]>
  > &
  Record<'deleteOne' | 'destroyOne', EventCreator<string, EntityId>> &
  Record<'deleteMany' | 'destroyMany', EventCreator<string, EntityId[]>>;

/** `books:create:one` for `books` and `createOne`. */
export function eventType(name: string, call: string): string {
  return `${name}:${call.replace(/[A-Z]/, (letter) => `:${letter.toLowerCase()}`)}`;
}

/**
 * Gives typed creators for the events that a collection with this `name` publishes.
 *
 * @example
 * const bookEvents = crudEvents<Book>('books');
 * withReducer(on(bookEvents.createOne, ({ payload }) => ({ newest: payload.title })));
 */
export function crudEvents<Entity>(name: string): CrudEvents<Entity> {
  const verbs = ['get', 'create', 'update', 'patch', 'delete', 'restore', 'destroy'];
  const calls = ['getAll', ...verbs.flatMap((verb) => [`${verb}One`, `${verb}Many`])];
  return Object.fromEntries(calls.map((call) => [call, event(eventType(name, call))])) as never;
}
