import { isSignal } from '@angular/core';
import { actionsOf, type AnyStore, isPlainObject } from 'ngrx-snap/internal';
import type { TrackedStore } from '../timeline/tracked-store';
import { decode } from '../values/decode';

const USAGE = 'The dispatcher takes JSON such as { "type": "[books] load", "payload": 1 }.';

/** Turns the dispatcher's text into the call that it asks for, or into a notice that says why there is none. */
export function parseCall(text: unknown, stores: Iterable<TrackedStore>): (() => unknown) | string {
  let action: unknown;
  try {
    action = decode(JSON.parse(text as string));
  } catch (error) {
    return `${USAGE} ${(error as Error).message}`;
  }
  if (!isPlainObject(action)) return USAGE;

  const { type, payload, args = payload === undefined ? [] : [payload] } = action;
  if (typeof type !== 'string' || !Array.isArray(args)) return USAGE;

  const live = [...stores];
  const store = live.find(({ name }) => type.startsWith(`[${name}] `));
  if (!store) return `"${type}" names none of the stores: ${live.map(({ name }) => `[${name}]`).join(', ')}.`;

  const name = type.slice(`[${store.name}] `.length);
  const member = store.instance && findMember(store.instance, name);
  return typeof member === 'function' && !isSignal(member)
    ? () => member(...args)
    : `[${store.name}] has no action "${name}", and no such method declared before withDevtools.`;
}

function findMember(store: AnyStore, name: string): unknown {
  return actionsOf(store).get(name) ?? (Object.hasOwn(store, name) ? store[name] : undefined);
}
