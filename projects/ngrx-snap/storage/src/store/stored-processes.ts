import { isDestroyed } from 'ngrx-snap/internal';
import type { ProcessValues } from '../format/process-limits';
import type { StorageOptions } from '../models';
import { dumpProcesses, type Ports, portsOf, restoreProcesses } from './process-values';

/** The async processes whose values are kept in a record. Those that `restart` and `restore` give need no save. */
export class StoredProcesses {
  /** A process has changed since its values were last taken. */
  changed = false;
  #saved?: object;
  readonly #ports: Ports;
  readonly #maxAge: number | undefined;

  constructor(store: object, { processes, maxAge }: StorageOptions, onChange: () => void) {
    this.#ports = portsOf(store, processes);
    this.#maxAge = maxAge;
    for (const [, port] of this.#ports) {
      port.watch(() => {
        // Destroying a store may empty its processes.
        if (isDestroyed(store)) return;
        this.changed = true;
        onChange();
      });
    }
  }

  /** Gives the values that a newly opened record starts with. */
  restart(): ProcessValues | undefined {
    this.changed = false;
    return this.#noteSaved();
  }

  /** Takes in a record's values, and gives those that result. */
  restore(stored: unknown): ProcessValues | undefined {
    restoreProcesses(this.#ports, stored, 'storage', { maxAge: this.#maxAge });
    return this.#noteSaved();
  }

  /** The values, if they differ from those that were saved. */
  takeChanged(equal: (a: unknown, b: unknown) => boolean): ProcessValues | undefined {
    if (!this.changed) return undefined;
    const saved = this.#saved;
    const values = this.restart();
    return equal(saved, values) ? undefined : values;
  }

  forget(): void {
    for (const [, port] of this.#ports) port.forget();
  }

  #noteSaved(): ProcessValues | undefined {
    const values = dumpProcesses(this.#ports);
    this.#saved = this.changed ? undefined : values;
    return values;
  }
}
