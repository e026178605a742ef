import type { SourceCall } from 'ngrx-snap/crud';

/** A call that a `fakeSource` has received. */
export interface FakeCall {
  readonly name: SourceCall;
  /** Its arguments, without the context. */
  readonly args: readonly unknown[];
  readonly status: 'held' | 'answered' | 'failed' | 'aborted';
  /** Carries out a held call and answers it. */
  release(): void;
  /** Fails a held call, which then changes nothing. */
  fail(error?: unknown): void;
  /** Carries out a held call and then fails it, as when its answer is lost on the way. */
  loseAnswer(error?: unknown): void;
}

/** How a test steers a `fakeSource`. Where a call's `name` is left out, all calls are meant. */
export interface FakeControls {
  /** All calls so far, oldest first. */
  readonly calls: readonly FakeCall[];
  /** The calls that are being held, oldest first. */
  held(name?: SourceCall): FakeCall[];
  /** Holds calls from now on, until each is released or failed. */
  hold(name?: SourceCall): void;
  /** Answers the held calls in order, and holds no more of them. */
  release(name?: SourceCall): void;
  /** Fails the next call when it arrives. */
  failNext(name?: SourceCall, error?: unknown): void;
  /** Carries out the next call when it arrives, and then fails it. Default: an error whose `status` is 0. */
  loseNextAnswer(name?: SourceCall, error?: unknown): void;
}

type Receive = <T>(
  name: SourceCall,
  args: unknown[],
  signal: AbortSignal | undefined,
  work: () => T,
) => Promise<T>;

/** Makes the controls, and the function through which every call passes. */
export function fakeCalls(names: readonly SourceCall[]): [FakeControls, Receive] {
  const calls: FakeCall[] = [];
  const holding = new Set<SourceCall>();
  const failures: { name?: SourceCall; fail(call: FakeCall): void }[] = [];
  const held = (name?: SourceCall): FakeCall[] =>
    calls.filter((call) => call.status === 'held' && (!name || call.name === name));

  const controls: FakeControls = {
    calls,
    held,
    hold: (name) => (name ? [name] : names).forEach((one) => holding.add(one)),
    release(name) {
      for (const one of name ? [name] : names) holding.delete(one);
      for (const call of held(name)) call.release();
    },
    failNext: (name, error) => void failures.push({ name, fail: (call) => call.fail(error) }),
    loseNextAnswer: (name, error) => void failures.push({ name, fail: (call) => call.loseAnswer(error) }),
  };

  const receive: Receive = (name, args, signal, work) =>
    new Promise((resolve, reject) => {
      const call = {
        name,
        args,
        status: 'held' as FakeCall['status'],
        release(): void {
          if (call.status !== 'held') return;
          try {
            resolve(work());
            call.status = 'answered';
          } catch (error) {
            call.fail(error);
          }
        },
        fail: (error: unknown = new Error(`fakeSource failed "${name}".`)): void => end('failed', error),
        loseAnswer(
          error: unknown = Object.assign(new Error(`fakeSource lost its answer to "${name}".`), {
            status: 0,
          }),
        ): void {
          try {
            if (call.status === 'held') work();
          } catch {
            // A refusal is lost like any other answer.
          }
          call.fail(error);
        },
      };
      const end = (status: FakeCall['status'], error: unknown): void => {
        if (call.status !== 'held') return;
        call.status = status;
        reject(error);
      };
      calls.push(call);

      const planned = failures.findIndex((failure) => !failure.name || failure.name === name);
      if (planned >= 0) failures.splice(planned, 1)[0].fail(call);
      else if (holding.has(name)) signal?.addEventListener('abort', () => end('aborted', signal.reason));
      else call.release();
    });

  return [controls, receive];
}
