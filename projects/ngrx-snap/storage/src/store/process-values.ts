import {
  SnapError,
  ɵassertSlices,
  ɵisPlainObject,
  ɵprocessesOf,
  type ɵProcessPort,
  type ɵProcessValue,
} from 'ngrx-snap';
import type { SliceOptions } from '../models';

/** Some of a store's processes, by name. */
export type Ports = (readonly [name: string, port: ɵProcessPort])[];

/** Refuses options that name what the store does not have. Call it behind `ngDevMode`, once the store starts. */
export function assertNames(
  store: object,
  feature: string,
  { pick = [], omit = [], processes = [] }: SliceOptions<PropertyKey, PropertyKey>,
): void {
  ɵassertSlices(store, feature, [...pick, ...omit]);
  const known = [...ɵprocessesOf(store).keys()];
  const unknown = processes.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new SnapError(
    'misuse',
    `${feature} names "${unknown}", which is no async process of this store. It has: ${known.join(', ') || 'none'}.`,
  );
}

export function portsOf(store: object, names: readonly string[] = []): Ports {
  return [...ɵprocessesOf(store)].filter(([name]) => names.includes(name));
}

export function dumpProcesses(ports: Ports): object | undefined {
  return ports.length ? Object.fromEntries(ports.map(([name, port]) => [name, port.dump()])) : undefined;
}

/** Values of another shape are passed over: they are a cache, and will be fetched again. */
export function restoreProcesses(ports: Ports, dumped: unknown, transferred: boolean): void {
  for (const [name, port] of ports) {
    const values = ɵisPlainObject(dumped) && dumped[name];
    if (!Array.isArray(values)) continue;
    const isValue = (value?: ɵProcessValue): boolean => Number.isFinite(value?.updatedAt);
    port.restore(values.filter(isValue), transferred);
  }
}
