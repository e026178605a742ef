import { DestroyRef, inject, signal, untracked } from '@angular/core';
import { getState } from '@ngrx/signals';
import {
  ɵannounce,
  type ɵAnyStore,
  type ɵCause,
  ɵcollectionKey,
  type ɵFeedEntry,
  ɵisDestroyed,
  ɵobserve,
  ɵpatchAs,
  ɵpendingReadsOf,
  type ɵSliceOwner,
  type ɵSlices,
  ɵTIME_TRAVEL,
} from 'ngrx-snap';
import { type Entities, toEntityState } from './entity-state';
import { isFields } from './fields';
import { Identity } from './identity';
import { Ledger } from './ledger';
import type { Query, Settings, Total } from './settings';

/** A collection's slices, under the names that they have in an unnamed one. */
export interface Values extends Entities {
  crudQuery: Query;
  crudTotal: Total;
}

const NAMES = ['ids', 'entityMap', 'crudQuery', 'crudTotal'] as const;

/** How long a call with many requests may keep its answers back, to show them in one patch. */
const GATHER_TIME = 50;

/** Keeps a ledger and a store's slices in step, in both directions. */
export class Collection implements ɵSliceOwner {
  readonly collection: string;
  readonly keys: string[];
  /** It has no filter and no pages. */
  readonly holdsAll: boolean;
  readonly followsTabs: boolean;
  readonly identity: Identity;
  readonly initial: Values;
  /** Changes with each publication, for what reads the ledger. */
  readonly revision = signal(0);
  /** Replaced by a reset. Calls that began on an earlier one end there, unseen. */
  ledger: Ledger;
  /** The query that is shown. It is ahead of `answered` while its list is loading or has failed to. */
  asked: Query;
  /** The query that the confirmed rows answer. */
  answered: Query;
  /** The rows came with the server's render, and no list has been asked for since. */
  transferred = false;
  /** A list is loading, so its query stays shown whatever is adopted. */
  listing = false;
  /** The ledger has confirmed something that no feature has been told of. */
  unannounced = false;

  private total: Total;
  /** What the slices held when they were last accounted for. */
  private seen: Values;
  private kept: Entities;
  private shownVersion = 0;
  private keptVersion = 0;
  private readonly timeTravel = inject(ɵTIME_TRAVEL);
  /** The confirmed rows behind each entity map that was shown with pending writes, for time travel. */
  private readonly behind = new WeakMap<object, Entities>();
  /** A jump has begun whose patch has not been reported yet. */
  private travelling = false;
  /** What the slices hold came by a jump, and is not `adopted` until a real change makes it the present. */
  private jumped?: 'shown' | 'adopted';
  private newerThanStorage = false;
  private deferred?: ɵCause;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    readonly store: ɵAnyStore,
    readonly settings: Settings,
  ) {
    const { collection = '', filter, sort = null, pageSize } = settings;
    this.collection = collection;
    this.keys = NAMES.map((name) => ɵcollectionKey(collection, name));
    this.followsTabs = this.holdsAll = !filter && !pageSize;
    this.identity = new Identity(settings);
    this.ledger = this.newLedger();
    this.asked = this.answered = { filter: filter ?? {}, sort, firstPage: 1, page: 1 };
    this.total = { unloaded: 0, exact: true };
    this.initial = this.kept = this.seen = this.values({ ids: [], entityMap: {} }, this.asked);
  }

  /** Follows what others do to the slices. Call it in an injection context, before they are patched. */
  observe(): void {
    const { beforeJump } = this.timeTravel;
    const onJump = (): void => {
      this.sync();
      this.travelling = true;
    };
    beforeJump.add(onJump);
    inject(DestroyRef).onDestroy(() => {
      beforeJump.delete(onJump);
      clearTimeout(this.timer);
    });
    ɵobserve(this.store, (entry) => this.onEntry(entry));
  }

  confirmed(): ɵSlices {
    this.sync();
    return this.toSlices(this.values(this.keep(), this.answered));
  }

  adopt(slices: ɵSlices, cause: ɵCause): ɵSlices {
    const hydrating = cause.origin === 'storage' && untracked(ɵpendingReadsOf(this.store));
    if (!hydrating || !this.newerThanStorage) {
      const { ids, entityMap, crudQuery, crudTotal } = this.fromSlices(slices);
      this.kept = Array.isArray(ids) && isFields(entityMap) ? { ids, entityMap } : this.initial;
      this.ledger.adopt(this.kept);
      this.adoptQuery(crudQuery, crudTotal);
      this.transferred = cause.transferred ?? (this.transferred && cause.origin === 'storage');
    }
    this.newerThanStorage = false;
    this.touch();
    return this.toSlices(this.view());
  }

  /** Notes that the rows now answer this query. */
  answer(query: Query, exact: boolean): void {
    this.asked = this.answered = query;
    if (exact !== this.total.exact) this.total = { ...this.total, exact };
    this.newerThanStorage = untracked(ɵpendingReadsOf(this.store)) > 0;
  }

  /** Forgets all that is pending, and keeps what is confirmed. */
  restart(): void {
    this.sync(true);
    this.keep();
    this.ledger = this.newLedger();
    this.shownVersion = this.keptVersion = -1;
    this.newerThanStorage = this.transferred = this.listing = false;
    this.deferred = undefined;
    this.ledger.adopt(this.kept);
    this.adoptQuery(this.answered, this.total);
  }

  /**
   * Takes in what others have patched. The feed can be late, so this also comes before each use of the ledger.
   * With `changing`, a real change follows, which ends time travel.
   */
  sync(changing = false): void {
    if (this.travelling) return;
    const { seen } = this;
    const now = (this.seen = this.fromSlices(untracked(() => getState(this.store))));
    const patched = NAMES.some((name) => now[name] !== seen[name]);
    if (this.jumped === 'shown' && (changing || patched || !untracked(this.timeTravel.jump)))
      this.arrive(seen);
    if (now.ids !== seen.ids || now.entityMap !== seen.entityMap) this.ledger.absorb(seen, now);
    if (now.crudQuery !== seen.crudQuery || now.crudTotal !== seen.crudTotal) {
      this.adoptQuery(now.crudQuery, now.crudTotal);
    }
  }

  /** Shows the ledger, in one patch or none. With `announce`, features hear of the cause in either case. */
  publish(cause: ɵCause, announce = false): void {
    clearTimeout(this.timer);
    this.deferred = undefined;
    if (ɵisDestroyed(this.store)) return;

    this.sync(true);
    const { seen, unannounced } = this;
    const view = this.view();
    this.unannounced = false;
    this.touch();
    if (NAMES.some((name) => view[name] !== seen[name])) ɵpatchAs(this.store, cause, this.toSlices(view));
    // What is confirmed can change while what is shown does not, and storage has to hear of that too.
    if (announce || unannounced) ɵannounce(this.store, cause, unannounced ? this.keys : []);
  }

  /** Publishes together with the answers that arrive in this tick or, with `gather`, a little longer. */
  publishSoon(cause: ɵCause, gather: boolean): void {
    const scheduled = this.deferred;
    this.deferred = cause;
    if (!gather) void Promise.resolve().then(() => this.flush());
    else if (!scheduled && !ɵisDestroyed(this.store))
      this.timer = setTimeout(() => this.flush(), GATHER_TIME);
  }

  /** Publishes the answers that were kept back, so that they do not pass as part of the next change. */
  flush(): void {
    if (this.deferred) this.publish(this.deferred);
  }

  touch(): void {
    this.revision.update((revision) => revision + 1);
  }

  toSlices(values: Values): ɵSlices {
    return Object.fromEntries(NAMES.map((name, index) => [this.keys[index], values[name]]));
  }

  private fromSlices(slices: ɵSlices): Values {
    return Object.fromEntries(NAMES.map((name, index) => [name, slices[this.keys[index]]])) as never;
  }

  private onEntry({ cause, keys, previous, state }: ɵFeedEntry): void {
    if (state === previous) return;
    const ours = this.keys.some((key) => keys.includes(key));
    this.travelling &&= cause.origin === 'devtools' && !ours;
    if (cause.origin !== 'devtools') {
      if (!ours && !this.jumped) return;
      this.sync(true);
      if (this.shownVersion !== this.ledger.version) this.publish(this.deferred ?? { origin: 'remote' });
    } else if (ours && NAMES.every((name, index) => this.seen[name] === previous[this.keys[index]])) {
      this.jumped = 'shown';
      this.seen = this.fromSlices(state);
      this.shownVersion = -1;
    }
  }

  /** Makes a state that time travel has shown the present, without what was optimistic in it. */
  private arrive({ ids, entityMap, crudQuery, crudTotal }: Values): void {
    const real = { ids: ids.filter((id) => !this.identity.isTemporary(id)), entityMap };
    this.ledger.adopt(this.behind.get(entityMap) ?? real);
    this.adoptQuery(crudQuery, crudTotal);
    this.jumped = 'adopted';
    this.unannounced = true;
  }

  /** The confirmed rows, as the same objects for as long as they are unchanged. */
  private keep(): Entities {
    const { order, version } = this.ledger;
    if (this.keptVersion !== version) this.kept = toEntityState(order, 'confirmed', [this.kept, this.seen]);
    this.keptVersion = version;
    return this.kept;
  }

  private adoptQuery(query: Query, total: Total): void {
    this.answered = isFields(query?.filter) && query.firstPage > 0 ? query : this.initial.crudQuery;
    if (!this.listing) this.asked = this.answered;
    this.total = total?.unloaded >= 0 ? total : this.initial.crudTotal;
    this.ledger.unloaded = this.total.unloaded;
  }

  /** What the slices are to hold. The caller patches it in. */
  private view(): Values {
    const { order, version } = this.ledger;
    const shown =
      this.shownVersion === version ? this.seen : toEntityState(order, 'shown', [this.seen, this.kept]);
    this.shownVersion = version;
    this.travelling = false;
    this.jumped = undefined;
    if (this.ledger.pending.size) this.behind.set(shown.entityMap, this.keep());
    else this.behind.delete(shown.entityMap);
    return (this.seen = this.values(shown, this.asked));
  }

  private values({ ids, entityMap }: Entities, crudQuery: Query): Values {
    const { unloaded } = this.ledger;
    if (unloaded !== this.total.unloaded) this.total = { ...this.total, unloaded };
    return { ids, entityMap, crudQuery, crudTotal: this.total };
  }

  private newLedger(): Ledger {
    return new Ledger(this.identity, this.settings.optimistic ?? true);
  }
}
