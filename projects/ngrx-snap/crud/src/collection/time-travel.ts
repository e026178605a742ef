import { DestroyRef, inject, untracked } from '@angular/core';
import { TIME_TRAVEL } from 'ngrx-snap/internal';
import type { Identity } from '../rows/identity';
import type { Entities } from './entity-view';

/** Knows whether a collection's slices show the past, and which rows count as confirmed once that is the present. */
export class TimeTravel {
  /** A jump has begun whose patch has not been reported yet. */
  underWay = false;
  /** What the slices hold came by a jump, and is not `adopted` until a real change makes it the present. */
  jumped?: 'shown' | 'adopted';
  readonly #timeTravel = inject(TIME_TRAVEL);
  /** The confirmed rows behind each entity map that was shown with pending writes. */
  readonly #behind = new WeakMap<object, Entities>();

  /** Calls back before each jump. Needs an injection context. */
  observe(onLeave: () => void): void {
    const { beforeJump } = this.#timeTravel;
    const onJump = (): void => {
      onLeave();
      this.underWay = true;
    };
    beforeJump.add(onJump);
    inject(DestroyRef).onDestroy(() => beforeJump.delete(onJump));
  }

  /** Notes that the slices are to show the present. Give `confirmed` if that includes pending writes. */
  showPresent({ entityMap }: Entities, confirmed: Entities | undefined): void {
    this.underWay = false;
    this.jumped = undefined;
    if (confirmed) this.#behind.set(entityMap, confirmed);
    else this.#behind.delete(entityMap);
  }

  /** Whether what a jump has shown now becomes the present: by a real change, or because time travel has ended. */
  isArriving(changed: boolean): boolean {
    return this.jumped === 'shown' && (changed || !untracked(this.#timeTravel.jump));
  }

  /** Returns the rows that a jump has shown, without what was optimistic in them. */
  arrive({ ids, entityMap }: Entities, identity: Identity): Entities {
    this.jumped = 'adopted';
    return this.#behind.get(entityMap) ?? { ids: ids.filter((id) => !identity.isTemporary(id)), entityMap };
  }
}
