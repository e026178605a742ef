// One call on its way: it waits for its verdict and the debounce, is admitted by the queue of its key, starts and
// ends. `ProcessEngine` makes one for each call that the cache does not answer at once.
import { untracked } from '@angular/core';
import type { Outcome } from 'ngrx-snap';
import {
  ABORTED,
  type DivertedCall,
  type AsyncSource,
  type EndCall,
  Execution,
  isThenable,
  OpenRun,
  type RunContext,
  type Session,
  type Sessions,
  SKIPPED,
  startTimer,
  type Timer,
  type Work,
} from 'ngrx-snap/internal';
import type { Entry, Result } from '../cache/entry';
import type { ProcessCache } from '../cache/process-cache';
import type { Progress } from '../models';
import type { Settings } from '../process/settings';
import type { ProcessHost } from './process-host';
import type { QueuedCall } from './queued-call';
import { ANY_PARAMS, type CallRequest } from './request';

export type AnyRun = OpenRun<unknown>;

/** What the conditions and the `input` schema say: nothing against the call, `skipped`, or an error. */
export type Verdict = Outcome<unknown> | undefined;

/** The generation of a call whose user has left. It shows nothing and runs no hooks. */
const LAST_USER = -1;

/** What a call needs of the process that it belongs to. */
export interface CallOwner {
  readonly settings: Settings;
  readonly host: ProcessHost;
  readonly cache: ProcessCache;
  reload(entry: Entry): unknown;
}

export interface CallSetup {
  readonly request: CallRequest;
  readonly order: number;
  /** A refresh skips the cache and the debounce, shares no running call, and does not count as the last call. */
  readonly isRefresh: boolean;
}

/** A call is one object, not several closures, because garbage collection dominates when many run at once. */
export class Call implements QueuedCall, Work<unknown> {
  readonly request: CallRequest;
  order: number;
  admitted = false;
  shareable = false;
  outdated = false;
  execution?: Execution<unknown>;
  event?: unknown;
  progress?: Progress;

  readonly #owner: CallOwner;
  readonly #entry: Entry;
  readonly #isRefresh: boolean;
  #session: Session | undefined;
  #generation: number;
  /** One for each caller who still waits. */
  #runs!: AnyRun[];
  #outerRun?: AnyRun;
  #leader?: Call;
  /** Set once an outbox has taken it. */
  #diverted?: DivertedCall;
  #refusal: Verdict;
  #startedAt?: number;
  #ended = false;
  #timer?: Timer;
  #release?: () => void;
  #endWrite?: () => void;
  #endWork?: EndCall;
  #endCallState?: (outcome: Outcome<unknown>) => void;

  constructor(owner: CallOwner, entry: Entry, { request, order, isRefresh }: CallSetup) {
    this.request = request;
    this.order = order;
    this.#owner = owner;
    this.#entry = entry;
    this.#isRefresh = isRefresh;
    this.#session = owner.host.sessions?.current();
    this.#generation = owner.host.generation;
  }

  get name(): string {
    return this.#owner.host.name;
  }

  get sessions(): Sessions | null {
    return this.#owner.host.sessions;
  }

  get started(): boolean {
    return this.#startedAt !== undefined;
  }

  get isDiverted(): boolean {
    return !!this.#diverted;
  }

  isCached(): boolean {
    return !this.#isRefresh && !this.#refusal && this.#entry.isFresh(this.request);
  }

  /** Starts the call unless it has to wait. `outerRun` is what the caller got while an `input` schema was parsing. */
  submit(verdict: Verdict | PromiseLike<Verdict>, outerRun?: AnyRun): AnyRun {
    const run: AnyRun = new OpenRun(this.name, () => untracked(() => (this.#leader ?? this).#leave(run)));
    this.#runs = [run];
    this.#outerRun = outerRun;
    this.#entry.add(this);
    this.#trackWrite();
    if (isThenable(verdict)) {
      this.#release = this.#owner.host.hold();
      verdict.then((known) => this.#debounce(known));
    } else {
      this.#debounce(verdict);
    }
    return run;
  }

  share(leader: Call): void {
    this.#leader = leader;
    leader.#runs.push(...this.#runs);
    leader.order = Math.max(leader.order, this.order);
    this.#leaveQueue();
    this.#becomeCurrent();
    this.#owner.cache.promote(this.#entry, leader);
    this.#release?.();
  }

  answerFromCache(): void {
    this.end(this.#owner.cache.hit(this.#entry, this.request, this.order));
  }

  begin(): void {
    const { cache, host } = this.#owner;
    this.#becomeCurrent();
    if (this.#refusal) return this.end(this.#refusal);

    this.admitted = true;
    const userHadLeft = this.#session?.hasEnded();
    cache.begin(this.#entry, this);
    if (!userHadLeft && this.#session?.hasEnded()) this.#moveToNewSession();
    this.#endWork = host.beginWork();
    this.#endCallState = host.beginCallState();
    // A watcher of the call state may have aborted this call.
    if (this.#ended) this.#endCallState?.(ABORTED);
  }

  start(): void {
    // Before `onStart`, which must not hear of a write that the last user made.
    if (!this.#ended) this.sessions?.catchUp();
    if (this.#ended) return;
    const { host } = this.#owner;
    this.#startedAt = Date.now();
    host.tellStarted(this.#generation, this.request.params);
    if (this.#ended) return;
    if (this.#divert()) return;
    this.execution = new Execution(this, host.policy);
    this.execution.start();
  }

  run(context: RunContext): AsyncSource<unknown> {
    const { host, settings } = this.#owner;
    this.outdated = false;
    this.shareable = !settings.write;
    // A retry starts from nothing.
    if (this.event) this.#showEvent(undefined, undefined);
    return host.run(this.request.params, context);
  }

  onOutcome(outcome: Outcome<unknown>): void {
    if (this.execution?.sending) this.#entry.streams = [...this.#entry.streams, this];
    // A source may answer from within someone's effect.
    untracked(() => this.end(outcome));
  }

  onInterim(event: unknown): void {
    const { loaded, total } = event as Partial<Progress>;
    this.#showEvent(event, loaded === undefined ? this.progress : { loaded, total });
    this.#checkOwner();
    untracked(() => this.#owner.host.tellInterim(this.#generation, this.request.params, event));
  }

  onLater(outcome: Outcome<unknown> | undefined): void {
    const { host, settings } = this.#owner;
    if (outcome?.status !== 'success') this.cancel();
    if (!outcome) return;

    untracked(() => {
      this.#checkOwner();
      this.outdated = false;
      // A cache hit moves the result up in the order, and this stream still feeds it.
      if (!settings.write) this.order = Math.max(this.order, this.#entry.valueFor(this.request)?.order ?? 0);
      const shown = this.#show(outcome);
      if (shown.status === 'error' && host.hasNoErrorHook(this.#generation)) host.report(shown.error);
      host.tellStreamed(this.#generation, this.request.params, shown);
    });
  }

  cancel(): void {
    if (!this.#ended) return this.end(ABORTED);
    this.#entry.streams = this.#entry.streams.filter((other) => other !== this);
    this.execution?.abort();
  }

  abandon(): void {
    // An outbox keeps its calls through a reset and a logout.
    if (this.#diverted) return this.#diverted.release();
    if (this.#owner.settings.write && this.execution?.sending) this.execution.noMoreRetries = true;
    else this.cancel();
  }

  end(outcome: Outcome<unknown>): void {
    if (this.#ended) return;
    this.#checkOwner();
    this.#leaveQueue();
    if (outcome === ABORTED) (this.execution ?? this.#diverted)?.abort();
    if (this.admitted || outcome.status === 'error') outcome = this.#conclude(outcome);
    this.#release?.();
    this.#endWrite?.();
    for (const run of this.#runs) run.settle(outcome);
    this.#entry.advance();
    this.#owner.cache.release(this.#entry);
  }

  /** Hands the call to the store's outbox, if that covers it. */
  #divert(): boolean {
    const run = this.#outerRun ?? this.#runs[0];
    try {
      this.#diverted = this.#owner.host.diversion?.(this.request.params, {
        end: (outcome) => untracked(() => this.end(outcome)),
        markStored: () => this.#endWrite?.(),
        whenIgnored: () => run.whenIgnored(),
      });
      if (this.#diverted) this.#trackWrite();
      return this.isDiverted;
    } catch (error) {
      this.end({ status: 'error', error });
      return true;
    }
  }

  #showEvent(event: unknown, progress: Progress | undefined): void {
    this.event = event;
    this.progress = progress;
    untracked(() => this.#owner.cache.onChange(this.#entry));
  }

  #trackWrite(): void {
    if (!this.#owner.settings.write) return;
    const run = this.#outerRun ?? this.#runs[0];
    const write = { run, drop: () => this.abandon(), hurry: () => this.#endDebounce() };
    const endEarlier = this.#endWrite;
    this.#endWrite = this.#owner.host.trackWrite(write, { isKept: this.isDiverted });
    endEarlier?.();
  }

  /** For a second login, where the user's id is read from the process's value, which is empty while it loads. */
  #moveToNewSession(): void {
    this.#session = this.sessions?.current();
    this.#owner.host.startedSession = this.#session;
    this.#trackWrite();
  }

  #debounce(verdict: Verdict): void {
    if (this.#ended || verdict === SKIPPED) return this.end(SKIPPED);
    const { host, settings } = this.#owner;
    const { write, debounceTime } = settings;
    const entry = this.#entry;
    this.#refusal = verdict;
    this.shareable = !write && !verdict;

    // A refused write must not take the place of a valid one that is waiting.
    if (debounceTime && !this.#isRefresh && !(write && verdict)) {
      if (!this.isCached()) {
        this.#release ??= host.hold();
        this.#timer = startTimer(() => this.#endDebounce(), debounceTime);
      }
      for (const older of entry.before(this)) if (!older.admitted) older.cancel();
    }
    if (this.#timer === undefined && !this.#ended) entry.admit(this);
  }

  #endDebounce(): void {
    if (this.#timer === undefined || this.#ended) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#entry.admit(this);
  }

  /** Asked once for each outcome, so that a hook which logs out does not keep the later hooks from running. */
  #checkOwner(): void {
    if (this.#session?.hasEnded()) this.#generation = LAST_USER;
  }

  /** One caller gives up. The call goes on if another still waits for it. */
  #leave(run: AnyRun): void {
    if (this.#ended) return;
    if (this.#runs.every((other) => other === run)) return this.end(ABORTED);
    this.#runs = this.#runs.filter((other) => other !== run);
    run.settle(ABORTED);
  }

  #leaveQueue(): void {
    this.#ended = true;
    clearTimeout(this.#timer);
    this.#entry.remove(this);
  }

  #becomeCurrent(): void {
    const { cache } = this.#owner;
    if (!this.#isRefresh || !cache.current) cache.follow(this.#entry, this.order);
  }

  /** Shows the outcome of a call that was admitted or refused, and tells the app of it. */
  #conclude(raw: Outcome<unknown>): Outcome<unknown> {
    const entry = this.#entry;
    const { host, settings } = this.#owner;
    const endWork = this.#endWork ?? host.beginWork();
    const endCallState = this.admitted ? this.#endCallState : host.beginCallState();
    const unheard = host.hasNoErrorHook(this.#generation);
    // A queued call has no value yet, and its hooks run when the server has it.
    const isQueued = raw.status === 'success' && raw.queued;
    const shown = this.#show(isQueued ? SKIPPED : raw, this.admitted ? this : undefined);
    const outcome = isQueued ? raw : shown;
    const answered = shown.status === 'success' || shown.status === 'error';
    // The app must not look stable between this run and the one that follows it.
    const release = this.outdated && answered && !settings.write && host.hold();

    endCallState?.(this.#generation === host.generation ? outcome : ABORTED);
    if (!isQueued && (this.started || answered)) {
      const duration = this.#startedAt === undefined ? undefined : Date.now() - this.#startedAt;
      host.tellSettled(this.#generation, this.request.params, outcome, duration);
    }
    endWork(outcome, unheard ? (this.#outerRun ?? this.#runs[0]) : undefined);
    if (release) {
      if (!entry.busy && !entry.removed && entry.result?.stale) this.#owner.reload(entry);
      release();
    }
    return outcome;
  }

  /** Gives the outcome back with its error mapped, or with the old value in place of an equal one. */
  #show(outcome: Outcome<unknown>, ended?: Call): Outcome<unknown> {
    const { request, order } = this;
    const { cache, host } = this.#owner;
    let result: Result | undefined;
    const kept = request.id === ANY_PARAMS ? undefined : this.#entry.valueFor(request);
    if (outcome.status === 'success') {
      if (kept && host.isEqual(kept.value, outcome.value)) outcome = { status: 'success', value: kept.value };
      const { value } = outcome;
      result = { request, order, status: 'resolved', value, updatedAt: Date.now(), stale: this.outdated };
    } else if (outcome.status === 'error') {
      const error = host.mapError(outcome.error, request.params);
      outcome = { status: 'error', error };
      result = { ...kept, request, order, status: 'error', error, stale: true };
    }
    const owned = this.#generation !== LAST_USER;
    cache.end(this.#entry, ended, owned ? result : undefined);
    if (owned && result && this.#session?.hasEnded()) host.startedSession = this.sessions?.current();
    return outcome;
  }
}
