import { computed, type Signal } from '@angular/core';
import type { ResourceSource, Snapshot } from '../models';

/** A resource's `snapshot`, made here because Angular has it only since 21.2. */
export function snapshotOf(resource: ResourceSource): Signal<Snapshot<unknown>> {
  return computed(() => {
    const status = resource.status();
    return status === 'error'
      ? { status, error: resource.error() as Error }
      : { status, value: resource.value() };
  });
}
