// Applies `concurrency` to the calls for one key. Each cache `Entry` is one of these, and each `Call` enters it.
import { SKIPPED } from 'ngrx-snap/internal';
import type { Settings } from '../process/settings';
import type { QueuedCall } from './queued-call';

const NONE: readonly never[] = [];

const sameParams = (a: QueuedCall, b: QueuedCall): boolean => Object.is(a.request.id, b.request.id);

export class CallQueue {
  /** Those without an outcome, in the order of their calls. */
  calls: QueuedCall[] = [];
  /** Those whose observable has answered and is still open. */
  streams: readonly QueuedCall[] = NONE;
  #advancing = false;

  constructor(
    readonly key: unknown,
    protected readonly settings: Settings,
  ) {}

  /** Some call has no outcome yet. */
  get busy(): boolean {
    return this.calls.length > 0;
  }

  /** Not busy, and no stream is open. */
  get idle(): boolean {
    return !this.calls.length && !this.streams.length;
  }

  /** Gives the call its place in line, which it keeps while it waits for a condition or is debounced. */
  add(call: QueuedCall): void {
    // Most queues hold one call at a time, and a first `push` reserves room for seventeen.
    if (this.busy) this.calls.push(call);
    else this.calls = [call];
  }

  remove(call: QueuedCall): void {
    this.calls.splice(this.calls.indexOf(call), 1);
  }

  before(call: QueuedCall): QueuedCall[] {
    return this.calls.slice(0, this.calls.indexOf(call));
  }

  /** Lets the call share an equal one's run, give way, end without a run, or run now or in its turn. */
  admit(call: QueuedCall): void {
    const alone = this.calls.length === 1 && !this.streams.length;
    if (!alone) this.#admitAmongOthers(call);
    else if (call.isCached()) call.answerFromCache();
    else call.begin();

    if (this.settings.concurrency === 'concat') this.advance();
    else call.start();
  }

  /** Starts the next in line. A loop, so that many synchronous sources do not overflow the stack. */
  advance(): void {
    if (this.#advancing || this.settings.concurrency !== 'concat') return;
    this.#advancing = true;
    // An outbox keeps the order of the calls that it has taken.
    const first = (): QueuedCall | undefined => this.calls.find((call) => !call.isDiverted);
    for (let call = first(); call?.admitted && !call.started; call = first()) call.start();
    this.#advancing = false;
  }

  /** Aborts every call and closes every stream. */
  abort(): void {
    for (const call of this.#lastFirst()) call.cancel();
  }

  /** Like `abort`, except for writes that are on their way. */
  abandon(): void {
    for (const call of this.#lastFirst()) call.abandon();
  }

  /** Newest first, so that cancelling one call does not start the next. */
  #lastFirst(): QueuedCall[] {
    return [...this.streams, ...this.calls].reverse();
  }

  #admitAmongOthers(call: QueuedCall): void {
    const { concurrency, write } = this.settings;
    const superseded = concurrency === 'switch' ? this.before(call) : [];
    const leader =
      call.shareable &&
      this.calls.find((other) => other.admitted && other.shareable && sameParams(other, call));

    if (leader) {
      call.share(leader);
    } else if (concurrency === 'exhaust' && this.calls.some((other) => other.admitted)) {
      call.end(SKIPPED);
    } else {
      const cached = call.isCached();
      // An open read has nothing more to show once it is replaced. An open write may still be uploading.
      for (const stream of this.streams) {
        const same = !write && sameParams(stream, call);
        const replaced = same ? !cached : concurrency === 'switch' || (!write && concurrency !== 'merge');
        if (replaced) superseded.push(stream);
      }
      // The call begins before those that it supersedes end, so that nothing flickers.
      if (cached) call.answerFromCache();
      else call.begin();
    }
    for (const older of superseded) if (older !== leader) older.cancel();
  }
}
