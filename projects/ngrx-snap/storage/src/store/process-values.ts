import { SnapError } from 'ngrx-snap';
import {
  assertSlices,
  isPlainObject,
  processesOf,
  type ProcessPort,
  type ProcessValue,
  type ValueOrigin,
} from 'ngrx-snap/internal';
import type { ProcessValues } from '../format/process-limits';
import type { SliceOptions } from '../models';

/** Some of a store's processes, by name. */
export type Ports = (readonly [name: string, port: ProcessPort])[];

/** Refuses options that name what the store does not have. Call it behind `ngDevMode`, once the store starts. */
export function assertNames(
  store: object,
  feature: string,
  { pick = [], omit = [], processes = [] }: SliceOptions<PropertyKey, PropertyKey>,
): void {
  assertSlices(store, feature, [...pick, ...omit]);
  const known = [...processesOf(store).keys()];
  const unknown = processes.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new SnapError(
    'misuse',
    `${feature} names "${unknown}", which is no async process of this store. It has: ${known.join(', ') || 'none'}.`,
  );
}

export function portsOf(store: object, names: readonly string[] = []): Ports {
  return [...processesOf(store)].filter(([name]) => names.includes(name));
}

export function dumpProcesses(ports: Ports): ProcessValues | undefined {
  return ports.length ? Object.fromEntries(ports.map(([name, port]) => [name, port.dump()])) : undefined;
}

/** Values of another shape are passed over: they are a cache, and will be fetched again. */
export function restoreProcesses(
  ports: Ports,
  dumped: unknown,
  from: ValueOrigin,
  { maxAge = Infinity }: { maxAge?: number } = {},
): void {
  for (const [name, port] of ports) {
    const values = isPlainObject(dumped) && dumped[name];
    if (!Array.isArray(values)) continue;
    const isValue = (value: ProcessValue): boolean =>
      Number.isFinite(value?.updatedAt) && Date.now() - value.updatedAt <= maxAge;
    port.restore(values.filter(isValue), from);
  }
}
