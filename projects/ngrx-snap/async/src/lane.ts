import { type Outcome, ɵandThen, ɵOpenRun } from 'ngrx-snap';
import { ABORTED, type AsyncSource, Execution, type Policy, type RunContext, SKIPPED } from './execution';
import { startTimer, type Timer } from './start-timer';

/** What a call does about those before it: abort them, wait for them, run beside them, or give way to them. */
export type Concurrency = 'switch' | 'concat' | 'merge' | 'exhaust';

export interface LanePolicy extends Policy {
  readonly concurrency: Concurrency;
}

/** One call, as a lane sees it. Only `run` may throw; every callback may call back into the lane. */
export interface Task<T> {
  readonly name: string;
  /** A task joins an admitted one with the same `share` instead of running. Clear it to stop others joining. */
  share?: unknown;
  /** `false` skips the task. While a promise is pending the task keeps its place in line. Default: `true`. */
  readonly allowed?: boolean | PromiseLike<boolean>;
  readonly debounceTime?: number;
  run(context: RunContext): AsyncSource<T>;
  /** Asked before it is admitted. An outcome ends the task without a run. */
  cached?(): Outcome<T> | undefined;
  /** Its caller now waits for `leader`. This is the last that the task hears. */
  onJoin?(leader: this): void;
  /** It will run, now or in its turn. Called before those that it supersedes end. */
  onAdmit?(): void;
  onStart?(): void;
  /** Called once, however it ends, before its callers hear. They get what this returns, if anything. */
  onEnd?(outcome: Outcome<T>, run: ɵOpenRun<T>): Outcome<T> | void;
  /** An observable's later values and late error. Without it, the first value ends the subscription. */
  onLater?(outcome: Outcome<T>): void;
}

interface Job<T> {
  readonly task: Task<T>;
  /** One for each caller who still waits. */
  runs: ɵOpenRun<T>[];
  admitted?: boolean;
  started?: boolean;
  ended?: boolean;
  timer?: Timer;
  leader?: Job<T>;
  execution?: Execution<T>;
}

/** Orders the calls for one key: conditions, debouncing, sharing and concurrency. */
export class Lane<T> {
  /** Those without an outcome, in the order of their calls. */
  private readonly jobs: Job<T>[] = [];
  /** Those whose observable has answered and is still open. */
  private streams: Job<T>[] = [];
  private advancing = false;

  constructor(
    private readonly policy: LanePolicy,
    /** Called whenever the last job has ended and the last stream has closed. */
    private readonly onIdle?: () => void,
  ) {}

  /** Some call has no outcome yet. */
  get busy(): boolean {
    return this.jobs.length > 0;
  }

  /** Not busy, and no stream is open. */
  get idle(): boolean {
    return !this.busy && !this.streams.length;
  }

  /** Starts the task before it returns, unless the task or the lane makes it wait. */
  submit(task: Task<T>): ɵOpenRun<T> {
    const run: ɵOpenRun<T> = new ɵOpenRun(task.name, () => {
      const shared = job.leader ?? job;
      if (shared.ended) return;
      if (shared.runs.every((other) => other === run)) return this.end(shared, ABORTED);
      shared.runs = shared.runs.filter((other) => other !== run);
      run.settle(ABORTED);
    });
    const job: Job<T> = { task, runs: [run] };
    this.jobs.push(job);
    ɵandThen(task.allowed ?? true, (allowed) => (allowed ? this.debounce(job) : this.end(job, SKIPPED)));
    return run;
  }

  /**
   * Aborts every job and closes every stream. With `spareSent`, an attempt that is under way goes on to its
   * outcome, but is not retried.
   */
  abort(spareSent = false): void {
    // From the back, so that no job starts because the one before it has ended.
    for (const job of [...this.streams, ...this.jobs].reverse()) {
      if (spareSent && job.execution?.sending) job.execution.final = true;
      else this.cancel(job);
    }
  }

  private debounce(job: Job<T>): void {
    if (job.ended) return;
    const { debounceTime } = job.task;
    if (debounceTime) job.timer = startTimer(() => this.admit(job), debounceTime);
    if (debounceTime !== undefined) {
      for (const older of this.before(job)) if (!older.admitted) this.cancel(older);
    }
    if (!debounceTime) this.admit(job);
  }

  private admit(job: Job<T>): void {
    if (job.ended) return;
    const { task } = job;
    const { concurrency, write } = this.policy;
    const superseded = concurrency === 'switch' ? this.before(job) : [];
    const leader =
      task.share !== undefined &&
      this.jobs.find((other) => other.admitted && other.task.share === task.share);

    if (leader) {
      job.leader = leader;
      leader.runs.push(...job.runs);
      this.remove(job);
      task.onJoin?.(leader.task);
    } else if (concurrency === 'exhaust' && this.jobs.some((other) => other.admitted)) {
      this.end(job, SKIPPED);
    } else {
      const cached = task.cached?.();
      // An open read has nothing more to show once it is replaced. An open write may still be uploading.
      for (const stream of this.streams) {
        const same = task.share !== undefined && stream.task.share === task.share;
        const replaced = concurrency === 'switch' || (!write && (same || concurrency !== 'merge'));
        if (replaced && !(cached && same)) superseded.push(stream);
      }
      if (cached) {
        this.end(job, cached);
      } else {
        job.admitted = true;
        task.onAdmit?.();
      }
    }
    for (const older of superseded) if (older !== leader) this.cancel(older);
    if (concurrency === 'concat') this.advance();
    else this.start(job);
  }

  /** A loop, so that a long queue of synchronous sources does not overflow the stack. */
  private advance(): void {
    if (this.advancing) return;
    this.advancing = true;
    while (this.jobs[0]?.admitted && !this.jobs[0].started) this.start(this.jobs[0]);
    this.advancing = false;
  }

  private start(job: Job<T>): void {
    if (job.ended) return;
    const { task } = job;
    job.started = true;
    task.onStart?.();
    if (job.ended) return;

    const onOutcome = (outcome: Outcome<T>): void => {
      if (job.execution?.sending) this.streams = [...this.streams, job];
      this.end(job, outcome);
    };
    const onLater = (outcome: Outcome<T> | undefined): void => {
      if (outcome) task.onLater?.(outcome);
      if (outcome?.status !== 'success') this.cancel(job);
    };
    job.execution = new Execution(
      { name: task.name, run: (context) => task.run(context), onOutcome, onLater: task.onLater && onLater },
      this.policy,
    );
    job.execution.start();
  }

  private cancel(job: Job<T>): void {
    if (!job.ended) return this.end(job, ABORTED);
    this.streams = this.streams.filter((other) => other !== job);
    job.execution?.abort();
    if (this.idle) this.onIdle?.();
  }

  private end(job: Job<T>, outcome: Outcome<T>): void {
    if (job.ended) return;
    this.remove(job);
    if (outcome === ABORTED) job.execution?.abort();
    const final = job.task.onEnd?.(outcome, job.runs[0]) ?? outcome;
    for (const run of job.runs) run.settle(final);
    if (this.policy.concurrency === 'concat') this.advance();
    if (this.idle) this.onIdle?.();
  }

  private remove(job: Job<T>): void {
    job.ended = true;
    clearTimeout(job.timer);
    this.jobs.splice(this.jobs.indexOf(job), 1);
  }

  private before(job: Job<T>): Job<T>[] {
    return this.jobs.slice(0, this.jobs.indexOf(job));
  }
}
