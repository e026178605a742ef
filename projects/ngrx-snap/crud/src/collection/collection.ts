// Keeps a ledger and a store's slices in step, in both directions. Calls change the ledger and then publish it here,
// and storage, resets and pushes reach the ledger through the slices.

import { computed, DestroyRef, inject, Injector, signal, untracked } from '@angular/core';
import {
  announce,
  type AnyStore,
  type Cause,
  collectionKey,
  errorReporter,
  type FeedEntry,
  injectSessions,
  isDestroyed,
  isServer,
  observe,
  patchAs,
  pendingReadsOf,
  readSlice,
  type SliceOwner,
  type Slices,
} from 'ngrx-snap/internal';
import { isPartial, type ListKey, type Place, type Query } from '../lists/query';
import { isFields } from '../rows/fields';
import { Identity } from '../rows/identity';
import type { Row } from '../rows/row';
import { AnswerBatcher, type BatchedAnswer } from './answer-batcher';
import type { Entities } from './entity-view';
import { Ledger } from './ledger';
import { OpenRows } from './open-rows';
import { takeNews, takeState } from './outside-changes';
import type { Settings } from './settings';
import { TimeTravel } from './time-travel';
import { Transfer } from './transfer';
import { fromSlices, NAMES, sameValues, toSlices, type Values } from './values';

export class Collection implements SliceOwner {
  readonly collection: string;
  readonly keys: string[];
  readonly identity: Identity;
  readonly initial: Values;
  /** Read through the state, because a `withEntities` that stands later replaces the signals of its slices. */
  readonly slices = computed(() =>
    fromSlices(this.keys, Object.fromEntries(this.keys.map((key) => [key, readSlice(this.store, key)]))),
  );
  /** Changes with each publication, for what reads the ledger. */
  readonly revision = signal(0);
  readonly open = new OpenRows((id) => this.ledger.rows.find(id));
  readonly sessions = injectSessions();
  readonly onServer = isServer();
  readonly transfer = new Transfer(this);
  ledger: Ledger;
  /** The query that is shown. It is ahead of the list's own while that is loading or has failed to. */
  asked: Query;
  askedUrl?: string;
  /** The query of a record that came after a call had been made. A list that has been asked for keeps its own. */
  lateQuery?: Query;
  /** The rows came with the server's render, and no list has been asked for since. */
  transferred = false;
  /** A list is loading, so its query stays shown whatever is adopted. */
  listing = false;
  /** The URL has set the query, and no list has been asked for since. That query stays too. */
  askedByUrl = false;
  /** The ledger has confirmed something that no feature has been told of. */
  unannounced = false;
  /** Called before a row's confirmed value is replaced. */
  beforeReplace?: (row: Row) => void;

  /** Whose rows these are. */
  #session = this.sessions?.current();
  /** What the slices held when they were last accounted for. */
  #seen: Values;
  /** Set while storage is being read: what the server has said since is newer than the record. */
  #hydratingSince?: number;
  readonly #timeTravel = new TimeTravel();
  readonly #batcher = new AnswerBatcher((cause) => this.publish(cause));
  readonly #report = errorReporter(inject(Injector));

  constructor(
    readonly store: AnyStore,
    readonly settings: Settings,
  ) {
    const { collection = '', filter = {}, sort = null } = settings;
    this.collection = collection;
    this.keys = NAMES.map((name) => collectionKey(collection, name));
    this.identity = new Identity(settings);
    this.asked = { filter, sort, firstPage: 1, page: 1 };
    this.ledger = this.#newLedger(this.asked);
    this.initial = { ids: [], entityMap: {}, crudQuery: this.asked, crudTotal: null };
    this.#seen = this.initial;
    this.#continueFrom(this.initial);
  }

  /** The list that the user is looking at, or waiting for. */
  get askedList(): ListKey {
    return { filter: this.asked.filter, url: this.askedUrl };
  }

  /** It has no filter and no pages. */
  get holdsAll(): boolean {
    return !isPartial(this.settings, this.asked, this.ledger.list.place);
  }

  /** Follows what others do to the slices. Call it in an injection context, before they are patched. */
  observe(): void {
    this.#timeTravel.observe(() => this.sync());
    inject(DestroyRef).onDestroy(() => this.flush());
    observe(this.store, (entry) => this.#onEntry(entry));
  }

  answersQuery(slices: Slices): boolean {
    const { crudQuery, crudTotal } = fromSlices(this.keys, slices);
    return isPartial(this.settings, this.#usable(crudQuery), crudTotal);
  }

  confirmed(): Slices {
    this.sync();
    const { confirmed, list } = this.ledger;
    return toSlices(this.keys, { ...confirmed.read(), crudQuery: list.query, crudTotal: list.place });
  }

  adopt(slices: Slices, cause: Cause): Slices {
    const { ledger } = this;
    const { ids, entityMap, crudQuery, crudTotal } = fromSlices(this.keys, slices);
    const state = Array.isArray(ids) && isFields(entityMap) ? { ids, entityMap } : this.initial;
    const readSince = cause.origin === 'storage' && !cause.fromOtherTab ? this.#hydratingSince : undefined;

    if (readSince !== undefined) this.lateQuery = this.#usable(crudQuery);
    if (ledger.list.requestedAt <= (readSince ?? Infinity)) {
      this.#adoptQuery(crudQuery, crudTotal);
      if (cause.fromOtherTab)
        takeNews(ledger, ledger.confirmed.read(), state, { list: this.askedList, isRecord: true });
      else takeState(ledger, state, readSince);
      this.#continueFrom(state);
      this.transferred = cause.transferred
        ? !!ledger.list.place
        : this.transferred && cause.origin === 'storage';
    }
    this.touch();
    return toSlices(this.keys, this.#view());
  }

  /** Forgets all that is pending, and keeps what is confirmed. */
  restart(): void {
    this.beginChange();
    const { confirmed, list } = this.ledger;
    const state = confirmed.read();
    this.ledger = this.#newLedger(list.query);
    this.#session = this.sessions?.current();
    this.transferred = false;
    this.transfer.reads.clear();
    this.listing = false;
    this.askedByUrl = false;
    this.askedUrl = undefined;
    this.lateQuery = undefined;
    this.#hydratingSince = undefined;
    this.#adoptQuery(list.query, list.place);
    takeState(this.ledger, state);
    this.#continueFrom(state);
    for (const callback of this.#batcher.release()) callback();
  }

  /** Takes in what others have patched. The feed can be late, so this also comes before each use of the ledger. */
  sync({ endsTimeTravel = false } = {}): void {
    const { ledger } = this;
    this.#hydratingSince = untracked(pendingReadsOf(this.store))
      ? (this.#hydratingSince ?? ledger.rows.now())
      : undefined;
    if (this.#timeTravel.underWay) return;

    const seen = this.#seen;
    const now = untracked(this.slices);
    this.#seen = now;
    if (this.#timeTravel.isArriving(endsTimeTravel || !sameValues(now, seen))) this.#arrive(seen);
    if (now.ids !== seen.ids || now.entityMap !== seen.entityMap) {
      ledger.shown.continueFrom(now, takeNews(ledger, seen, now, { list: this.askedList }));
    }
    if (now.crudQuery !== seen.crudQuery || now.crudTotal !== seen.crudTotal) {
      this.#adoptQuery(now.crudQuery, now.crudTotal);
    }
  }

  /** Call it before changing the ledger. */
  beginChange(): void {
    this.sync({ endsTimeTravel: true });
  }

  /** Shows the ledger, in one patch or none. */
  publish(cause: Cause, { always = false } = {}): void {
    const callbacks = this.#batcher.release();
    if (!isDestroyed(this.store) && !this.#session?.hasEnded()) {
      this.beginChange();
      const { unannounced } = this;
      this.unannounced = false;
      this.#patch(cause);
      // What is confirmed can change while what is shown does not, and storage has to hear of that too.
      if (always || unannounced) announce(this.store, cause, unannounced ? this.keys : []);
    }
    for (const callback of callbacks) callback();
  }

  /** Like `publish`, and features hear of the cause also if nothing has changed. */
  announce(cause: Cause): void {
    this.publish(cause, { always: true });
  }

  /** Publishes together with the answers that arrive in this tick. */
  publishSoon(cause: Cause, answer: BatchedAnswer): void {
    if (isDestroyed(this.store)) answer.then?.();
    else this.#batcher.add(cause, answer, this.ledger.list.order.length);
  }

  /** Publishes the answers that were kept back, so that they do not pass as part of the next change. */
  flush(): void {
    this.#batcher.flush();
  }

  /** Tells the signals that read the ledger or the running calls to look again. */
  touch(): void {
    this.revision.update((revision) => revision + 1);
  }

  #newLedger(query: Query): Ledger {
    return new Ledger(this.identity, this.settings, query, (row) => this.beforeReplace?.(row));
  }

  #patch(cause: Cause): void {
    const seen = this.#seen;
    const view = this.#view();
    this.touch();
    try {
      if (!sameValues(view, seen)) patchAs(this.store, cause, toSlices(this.keys, view));
    } catch (error) {
      // A `watchState` threw. The call has to go on, or its rows would stay pending for good.
      this.#report(error);
    }
  }

  #onEntry({ cause, keys, previous, state }: FeedEntry): void {
    if (state === previous) return;
    const ours = this.keys.some((key) => keys.includes(key));
    if (cause.origin !== 'devtools' || ours) this.#timeTravel.underWay = false;
    if (cause.origin !== 'devtools') {
      if (!ours && !this.#timeTravel.jumped) return;
      this.beginChange();
      if (this.ledger.shown.isStale) this.publish(this.#batcher.cause ?? { origin: 'remote' });
    } else if (ours && sameValues(this.#seen, fromSlices(this.keys, previous))) {
      this.#timeTravel.jumped = 'shown';
      this.#seen = fromSlices(this.keys, state);
      this.ledger.shown.continueFrom(this.#seen);
    }
  }

  /** Makes a state that time travel has shown the present, without what was optimistic in it. */
  #arrive(shown: Values): void {
    this.#adoptQuery(shown.crudQuery, shown.crudTotal);
    takeState(this.ledger, this.#timeTravel.arrive(shown, this.identity));
    this.unannounced = true;
  }

  /** Lets both sides use these very objects, as far as they are right. */
  #continueFrom(state: Entities): void {
    const { shown, confirmed, rows } = this.ledger;
    confirmed.continueFrom(state);
    shown.continueFrom(rows.pending.size ? this.#seen : state);
  }

  #adoptQuery(query: Query, place: Place | null): void {
    const { list } = this.ledger;
    list.query = this.#usable(query);
    list.place = place && place.unloaded >= 0 ? place : null;
    if (!this.listing && !this.askedByUrl) this.asked = list.query;
  }

  /** A stored query may be missing or damaged. */
  #usable(query: Query | undefined): Query {
    return isFields(query?.filter) && query.firstPage > 0 ? query : this.initial.crudQuery;
  }

  /** What the slices are to hold. The caller patches it in. */
  #view(): Values {
    const { rows, list, shown, confirmed } = this.ledger;
    const entities = shown.read();
    const sidesAgree = !rows.pending.size && rows.held.size === entities.ids.length;
    const behind = confirmed.read(sidesAgree ? entities : undefined);
    this.#timeTravel.showPresent(entities, rows.pending.size ? behind : undefined);
    this.#seen = {
      ids: entities.ids,
      entityMap: entities.entityMap,
      crudQuery: this.asked,
      crudTotal: list.place,
    };
    return this.#seen;
  }
}
