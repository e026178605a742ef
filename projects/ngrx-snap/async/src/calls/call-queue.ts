import type { Call } from './call';
import { SKIPPED } from '../../../internal/src/work/execution';
import type { Settings } from '../process/settings';

/** What a call does about those before it: abort them, wait for them, run beside them, or give way to them. */
export type Concurrency = 'switch' | 'concat' | 'merge' | 'exhaust';

const NONE: readonly never[] = [];

/** Orders the calls for one key: sharing and concurrency. Whatever it tells a call may call back into it. */
export class Lane {
  /** Those without an outcome, in the order of their calls. */
  calls: Call[] = [];
  /** Those whose observable has answered and is still open. */
  streams: readonly Call[] = NONE;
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
  add(call: Call): void {
    // Most lanes hold one call at a time, and a first `push` reserves room for seventeen.
    if (this.busy) this.calls.push(call);
    else this.calls = [call];
  }

  remove(call: Call): void {
    this.calls.splice(this.calls.indexOf(call), 1);
  }

  before(call: Call): Call[] {
    return this.calls.slice(0, this.calls.indexOf(call));
  }

  /** Lets the call join an equal one, give way, end without a run, or run now or in its turn. */
  admit(call: Call): void {
    // The usual case: there is nothing to join, to wait for or to supersede.
    if (this.calls.length === 1 && !this.streams.length) call.begin(call.isCached());
    else this.#weigh(call);

    if (this.settings.concurrency === 'concat') this.advance();
    else call.start();
  }

  #weigh(call: Call): void {
    const { concurrency, write } = this.settings;
    const superseded = concurrency === 'switch' ? this.before(call) : [];
    const leader =
      call.joinable && this.calls.find((other) => other.admitted && other.joinable && other.equals(call));

    if (leader) {
      call.join(leader);
    } else if (concurrency === 'exhaust' && this.calls.some((other) => other.admitted)) {
      call.end(SKIPPED);
    } else {
      const cached = call.isCached();
      // An open read has nothing more to show once it is replaced. An open write may still be uploading.
      for (const stream of this.streams) {
        const same = !write && stream.equals(call);
        const replaced = same ? !cached : concurrency === 'switch' || (!write && concurrency !== 'merge');
        if (replaced) superseded.push(stream);
      }
      // It begins before those that it supersedes end, so that nothing flickers.
      call.begin(cached);
    }
    for (const older of superseded) if (older !== leader) older.cancel();
  }

  /** Starts the next in a queue. A loop, so that many synchronous sources do not overflow the stack. */
  advance(): void {
    if (this.#advancing || this.settings.concurrency !== 'concat') return;
    this.#advancing = true;
    while (this.calls[0]?.admitted && !this.calls[0].started) this.calls[0].start();
    this.#advancing = false;
  }

  /**
   * Aborts every call and closes every stream. With `spareSent`, an attempt that is under way goes on to its
   * outcome, but is not retried.
   */
  abort(spareSent = false): void {
    // From the back, so that no call starts because the one before it has ended.
    for (const call of [...this.streams, ...this.calls].reverse()) {
      if (spareSent && call.execution?.sending) call.execution.final = true;
      else call.cancel();
    }
  }
}
