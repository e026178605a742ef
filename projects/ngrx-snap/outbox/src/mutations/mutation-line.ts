// Sends the calls of a store's mutations in one order, through the same stage as the writes of a collection.

import { type Outcome, SnapError } from 'ngrx-snap';
import {
  ABORTED,
  type Exchange,
  Flight,
  idempotencyKeyOf,
  LATER,
  type LineCall,
  type LineWrite,
  type MutationCaller,
  type MutationPort,
  type OutboxStage,
  processesOf,
  request,
  type RestoreOptions,
  type Session,
  wait,
  type Write,
  writeIds,
  type WritePort,
} from 'ngrx-snap/internal';
import { jobOf } from '../sending/job';
import { copyParams, MUTATIONS, mutationWrite } from './mutation-write';

export class MutationLine implements WritePort {
  readonly name = MUTATIONS;
  readonly references = new Map<string, WritePort>();
  readonly row = { id: '', writes: [] as MutationCall[] };
  stage!: OutboxStage;
  readonly #nextId = writeIds();
  readonly #mutations: Map<string, MutationPort>;

  constructor(store: object, names: readonly string[]) {
    this.#mutations = new Map(
      names.map((name) => [name, processesOf(store).get(name)?.mutation as MutationPort]),
    );
  }

  attach(stage: OutboxStage): void {
    this.stage = stage;
    for (const [name, mutation] of this.#mutations) {
      mutation.divert((params, caller) => {
        if (!stage.admit(1)) return undefined;
        const call = new MutationCall(
          this,
          mutation,
          mutationWrite(this.#nextId(), name, copyParams(params)),
          caller,
        );
        this.row.writes.push(call);
        stage.enter(call);
        return {
          abort: () => call.end([call], ABORTED),
          release() {
            if (jobOf(call)?.keeping !== 'memory') call.park();
          },
        };
      });
    }
  }

  restore(write: Write, { precedes, onEnter }: RestoreOptions): void {
    const mutation = this.#mutations.get(String(write.rowId));
    if (!mutation)
      throw new SnapError('unsupported', `The outbox does not cover the mutation "${write.rowId}".`);
    const { writes } = this.row;
    const call = new MutationCall(this, mutation, write);
    let index = writes.length;
    while (index > 0 && !writes[index - 1].isUnderWay && precedes(writes[index - 1])) index--;
    writes.splice(index, 0, call);
    onEnter(call);
    call.wake();
  }

  readonly noteTemporaryId = (): void => undefined;
  readonly noteSending = (): void => undefined;
  readonly moveTo = (): void => undefined;
  readonly forgetError = (): void => undefined;
  readonly refresh = (): void => undefined;
  readonly isTemporary = (): boolean => false;
  readonly twinsOf = (): [] => [];
  readonly parentsOf = (): [] => [];
  readonly awaitsParent = (): boolean => false;
  readonly probe = (): Exchange<void> => wait(undefined);
  readonly honoursKeys = (): boolean => true;
  readonly mayRepeat = (): boolean => true;
  readonly carrying = (write: LineWrite): LineWrite => write;
}

/** One call of a mutation, which is its own only write. */
class MutationCall implements LineWrite, LineCall {
  readonly call = this;
  readonly row: MutationLine['row'];
  bulk = false;
  #flight?: Flight<unknown>;
  /** There is none for a restored call, or once it is parked. */
  #caller?: MutationCaller;
  readonly #line: MutationLine;
  readonly #mutation: MutationPort;
  readonly #session: Session | undefined;
  readonly whenIgnored: () => Promise<boolean>;

  constructor(
    line: MutationLine,
    mutation: MutationPort,
    public write: Write,
    caller?: MutationCaller,
  ) {
    this.#line = line;
    this.#mutation = mutation;
    this.#caller = caller;
    this.#session = mutation.flight.sessions?.current();
    this.row = line.row;
    this.whenIgnored = async () => (await caller?.whenIgnored()) ?? true;
  }

  get isUnderWay(): boolean {
    return !!this.#flight;
  }

  wake(): void {
    const { stage } = this.#line;
    if (this.#flight || this.row.writes[0] !== this || !stage.isReady(this)) return;
    const exchange = stage.send([this], () => this.#send());
    this.#flight = new Flight<unknown>(exchange, this.#mutation.flight, (outcome) => {
      const wasStopped = this.#flight?.isStopped;
      this.#flight = undefined;
      if (outcome.status !== 'success' || outcome.value !== LATER) this.end([this], outcome);
      else if (wasStopped) this.end([this], ABORTED);
      else this.wake();
    });
    this.#flight.start();
  }

  end(_: LineWrite[], ended: Outcome<unknown>): void {
    const index = this.row.writes.indexOf(this);
    if (index < 0) return;
    const outcome = ended.status === 'success' ? { ...ended, value: (ended.value as unknown[])[0] } : ended;
    this.row.writes.splice(index, 1);
    const afterwards = this.#line.stage.leave(this, outcome);
    if (this.#caller) this.#caller.end(outcome);
    else if (outcome !== ABORTED && !this.#session?.hasEnded())
      this.#mutation.tell(this.write.fields['params'], outcome);
    afterwards?.();
    this.row.writes[0]?.wake();
  }

  markStored(): void {
    this.#caller?.markStored();
  }

  park(): void {
    const caller = this.#caller;
    this.#caller = undefined;
    caller?.end({ status: 'success', value: undefined, queued: true });
  }

  abortUnsent(): void {
    if (this.#flight?.sendNoMore()) return;
    this.#flight?.abort();
    this.end([this], ABORTED);
  }

  *#send(): Exchange<unknown[]> {
    const { write } = this;
    const idempotencyKey = idempotencyKeyOf(write);
    return [
      yield* request((context) => this.#mutation.run(write.fields['params'], { ...context, idempotencyKey })),
    ];
  }
}
