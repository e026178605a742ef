import { computed, DestroyRef, inject, Injector, signal, untracked } from '@angular/core';
import { getState } from '@ngrx/signals';
import {
  announce,
  type AnyStore,
  type Cause,
  collectionKey,
  errorReporter,
  type FeedEntry,
  injectSessions,
  isDestroyed,
  observe,
  patchAs,
  pendingReadsOf,
  type Session,
  type SliceOwner,
  type Slices,
} from 'ngrx-snap/internal';
import { type Entities, toEntityState } from '../rows/entity-state';
import { isFields } from '../rows/fields';
import { Identity } from '../rows/identity';
import { Ledger } from '../rows/ledger';
import type { Read } from '../rows/row';
import { Gatherer } from './gatherer';
import type { Query, Settings, Total } from './settings';
import { Travel } from './travel';
import { fromSlices, NAMES, sameValues, toSlices, type Values } from './values';

/** Keeps a ledger and a store's slices in step, in both directions. */
export class Collection implements SliceOwner {
  readonly collection: string;
  readonly keys: string[];
  /** It has no filter and no pages. */
  readonly holdsAll: boolean;
  readonly followsTabs: boolean;
  readonly identity: Identity;
  readonly initial: Values;
  /** Read through the state, because a `withEntities` that stands later replaces the signals of its slices. */
  readonly slices = computed(() => fromSlices(this.keys, getState(this.store)));
  /** Changes with each publication, for what reads the ledger. */
  readonly revision = signal(0);
  readonly sessions = injectSessions();
  /** Whose rows these are. */
  session = this.sessions?.current();
  /** Replaced by a reset. Calls that began on an earlier one end there, unseen. */
  ledger: Ledger;
  /** The query that is shown. It is ahead of `answered` while its list is loading or has failed to. */
  asked: Query;
  /** The query that the confirmed rows answer. */
  answered: Query;
  /** The rows came with the server's render, and no list has been asked for since. */
  transferred = false;
  /** The app has asked for a list, and has not done so since this session emptied the rows. */
  readonly emptiedIn = signal<Session | undefined>(undefined);
  listRequested = false;
  /** A list is loading, so its query stays shown whatever is adopted. */
  listing = false;
  /** The ledger has confirmed something that no feature has been told of. */
  unannounced = false;

  #total: Total = null;
  /** What the slices held when they were last accounted for. */
  #seen: Values;
  #kept: Entities;
  #shownVersion = 0;
  #keptVersion = 0;
  readonly #travel = new Travel();
  readonly #gatherer = new Gatherer((cause) => this.publish(cause));
  /** Open while storage is being read: what the server says meanwhile is newer than the record. */
  #hydration?: Read & { listed?: boolean };
  readonly #report = errorReporter(inject(Injector));

  constructor(
    readonly store: AnyStore,
    readonly settings: Settings,
  ) {
    const { collection = '', filter, sort = null, pageSize } = settings;
    this.collection = collection;
    this.keys = NAMES.map((name) => collectionKey(collection, name));
    this.followsTabs = this.holdsAll = !filter && !pageSize;
    this.identity = new Identity(settings);
    this.ledger = this.#newLedger();
    this.asked = this.answered = { filter: filter ?? {}, sort, firstPage: 1, page: 1 };
    this.initial = this.#kept = this.#seen = this.#values({ ids: [], entityMap: {} }, this.asked);
  }

  /** Follows what others do to the slices. Call it in an injection context, before they are patched. */
  observe(): void {
    this.#travel.observe(() => this.sync());
    inject(DestroyRef).onDestroy(() => this.#gatherer.cancel());
    observe(this.store, (entry) => this.#onEntry(entry));
  }

  confirmed(): Slices {
    this.sync();
    return toSlices(this.keys, this.#values(this.#keep(), this.answered));
  }

  adopt(slices: Slices, cause: Cause): Slices {
    const hydration = cause.origin === 'storage' ? this.#hydration : undefined;
    if (!hydration?.listed) {
      const { ids, entityMap, crudQuery, crudTotal } = fromSlices(this.keys, slices);
      this.#kept = Array.isArray(ids) && isFields(entityMap) ? { ids, entityMap } : this.initial;
      this.ledger.adopt(this.#kept, hydration);
      this.#adoptQuery(crudQuery, crudTotal);
      this.transferred = cause.transferred ? !!this.#total : this.transferred && cause.origin === 'storage';
    }
    this.#touch();
    return toSlices(this.keys, this.#view());
  }

  /** Notes that the rows now answer this query. */
  answer(query: Query, exact: boolean): void {
    this.asked = this.answered = query;
    if (exact !== this.#total?.exact) this.#total = { unloaded: this.ledger.unloaded, exact };
    if (this.#hydration) this.#hydration.listed = true;
  }

  /** Forgets all that is pending, and keeps what is confirmed. */
  restart(): void {
    this.sync(true);
    this.#keep();
    this.ledger = this.#newLedger();
    this.session = this.sessions?.current();
    this.#shownVersion = this.#keptVersion = -1;
    this.transferred = this.listing = false;
    this.#hydration = undefined;
    this.#gatherer.cancel();
    this.ledger.adopt(this.#kept);
    this.#adoptQuery(this.answered, this.#total);
  }

  /**
   * Takes in what others have patched. The feed can be late, so this also comes before each use of the ledger.
   * With `changing`, a real change follows, which ends time travel.
   */
  sync(changing = false): void {
    this.#followHydration();
    if (this.#travel.underWay) return;
    const seen = this.#seen;
    const now = (this.#seen = untracked(this.slices));
    if (this.#travel.isArriving(changing || !sameValues(now, seen))) this.#arrive(seen);
    if (now.ids !== seen.ids || now.entityMap !== seen.entityMap) this.ledger.absorb(seen, now);
    if (now.crudQuery !== seen.crudQuery || now.crudTotal !== seen.crudTotal) {
      this.#adoptQuery(now.crudQuery, now.crudTotal);
    }
  }

  /** Shows the ledger, in one patch or none. With `always`, features hear of the cause in either case. */
  publish(cause: Cause, always = false): void {
    this.#gatherer.cancel();
    if (isDestroyed(this.store) || this.session?.hasEnded()) return;

    this.sync(true);
    const seen = this.#seen;
    const unannounced = this.unannounced;
    const view = this.#view();
    this.unannounced = false;
    this.#touch();
    try {
      if (!sameValues(view, seen)) patchAs(this.store, cause, toSlices(this.keys, view));
    } catch (error) {
      // A `watchState` threw. The call has to go on, or its rows would stay pending for good.
      this.#report(error);
    }
    // What is confirmed can change while what is shown does not, and storage has to hear of that too.
    if (always || unannounced) announce(this.store, cause, unannounced ? this.keys : []);
  }

  /** Publishes together with the answers that arrive in this tick. With `more`, the call has requests to come. */
  publishSoon(cause: Cause, more: boolean): void {
    if (!isDestroyed(this.store)) this.#gatherer.add(cause, more, this.ledger.order.length);
  }

  /** Publishes the answers that were kept back, so that they do not pass as part of the next change. */
  flush(): void {
    this.#gatherer.flush();
  }

  #touch(): void {
    this.revision.update((revision) => revision + 1);
  }

  #followHydration(): void {
    if (untracked(pendingReadsOf(this.store))) {
      this.#hydration ??= this.ledger.openRead();
    } else if (this.#hydration) {
      this.ledger.closeRead(this.#hydration);
      this.#hydration = undefined;
    }
  }

  #onEntry({ cause, keys, previous, state }: FeedEntry): void {
    if (state === previous) return;
    const ours = this.keys.some((key) => keys.includes(key));
    this.#travel.underWay &&= cause.origin === 'devtools' && !ours;
    if (cause.origin !== 'devtools') {
      if (!ours && !this.#travel.jumped) return;
      this.sync(true);
      if (this.#shownVersion !== this.ledger.shownVersion)
        this.publish(this.#gatherer.cause ?? { origin: 'remote' });
    } else if (ours && sameValues(this.#seen, fromSlices(this.keys, previous))) {
      this.#travel.jumped = 'shown';
      this.#seen = fromSlices(this.keys, state);
      this.#shownVersion = -1;
    }
  }

  /** Makes a state that time travel has shown the present, without what was optimistic in it. */
  #arrive(shown: Values): void {
    this.ledger.adopt(this.#travel.arrive(shown, this.identity));
    this.#adoptQuery(shown.crudQuery, shown.crudTotal);
    this.unannounced = true;
  }

  /** The confirmed rows, as the same objects for as long as they are unchanged. */
  #keep(): Entities {
    const { order, confirmedVersion: version } = this.ledger;
    if (this.#keptVersion !== version)
      this.#kept = toEntityState(order, 'confirmed', [this.#kept, this.#seen]);
    this.#keptVersion = version;
    return this.#kept;
  }

  #adoptQuery(query: Query, total: Total): void {
    this.answered = isFields(query?.filter) && query.firstPage > 0 ? query : this.initial.crudQuery;
    if (!this.listing) this.asked = this.answered;
    this.#total = total && total.unloaded >= 0 ? total : null;
    this.ledger.unloaded = this.#total?.unloaded ?? 0;
  }

  /** What the slices are to hold. The caller patches it in. */
  #view(): Values {
    const { order, pending, shownVersion: version, confirmedVersion } = this.ledger;
    const shown =
      this.#shownVersion === version ? this.#seen : toEntityState(order, 'shown', [this.#seen, this.#kept]);
    this.#shownVersion = version;
    this.#travel.showPresent(shown, pending.size ? this.#keep() : undefined);
    if (!pending.size) {
      if (this.#keptVersion !== confirmedVersion) this.#kept = shown;
      this.#keptVersion = confirmedVersion;
    }
    return (this.#seen = this.#values(shown, this.asked));
  }

  #values({ ids, entityMap }: Entities, crudQuery: Query): Values {
    const { unloaded } = this.ledger;
    if (this.#total && unloaded !== this.#total.unloaded) this.#total = { ...this.#total, unloaded };
    return { ids, entityMap, crudQuery, crudTotal: this.#total };
  }

  #newLedger(): Ledger {
    return new Ledger(this.identity, this.settings.optimistic ?? true);
  }
}
