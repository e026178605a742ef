import type { ɵSlices } from 'ngrx-snap';
import type { Command, Connection, Message } from './extension';
import { importHistory } from './import-history';
import type { RowEvent } from '../timeline/observe-rows';
import { parseCall } from './parse-call';
import { Presenter } from './presenter';
import { type Row, Timeline } from '../timeline/timeline';
import type { RowInfo, StoreTimeline, TrackedStore } from '../timeline/tracked-store';
import { UniqueNames } from '../timeline/unique-names';

/** What a session needs of the application. */
export interface Host {
  /** Gives the stores these states, as time travel. */
  travel(states: ReadonlyMap<TrackedStore, ɵSlices>): void;
  /** A real change has ended the time travel. */
  arrive(): void;
  /** Runs the application's code as one of its own events would. */
  run(call: () => unknown): void;
  /** Calls back once the running code has ended. */
  defer(callback: () => void): void;
  report(error: unknown): void;
}

// Chromium ends the connection at 64 MiB, and the extension escapes our JSON once more.
const MAX_HISTORY_LENGTH = 40_000_000;

/** One connection to the extension: records the rows of all stores, and answers the monitor. */
export class Session {
  private readonly timeline: StoreTimeline = new Timeline();
  private readonly names = new UniqueNames();
  private readonly presenter: Presenter;
  private monitorOpen = false;
  private paused = false;
  /** The one row that gathers what changes while recording is paused. */
  private pausedRow?: Row<TrackedStore, RowInfo>;
  private travelling = false;
  private historyStale = false;

  constructor(
    private readonly connection: Connection,
    private readonly maxAge: number,
    private readonly host: Host,
  ) {
    this.presenter = new Presenter(host.report);
    connection.init({});
    connection.subscribe((message) => this.receive(message));
  }

  join(store: TrackedStore): void {
    store.name = this.names.take(store.name);
    this.timeline.add(store, store.initial);
    this.sendHistorySoon();
  }

  leave(store: TrackedStore): void {
    this.names.release(store.name);
    this.timeline.remove(store);
    store.instance = undefined;
    this.sendHistorySoon();
  }

  rename(store: TrackedStore, name: string): void {
    if (!this.timeline.newest.has(store)) return;
    this.names.release(store.name);
    store.name = this.names.take(name);
    this.sendHistorySoon();
  }

  record(source: TrackedStore, { entry, label, payload, args }: RowEvent): void {
    // What a listener patches in answer to a jump is part of that jump.
    if (this.travelling) return;

    const { timeline } = this;
    const state = entry.state === entry.previous ? undefined : entry.state;
    if (state) this.host.arrive();

    if (this.paused) {
      if (!state) return;
      this.pausedRow ??= timeline.record({ action: { type: '@@PAUSED' }, timestamp: Date.now() });
      return timeline.amend(this.pausedRow, source, state);
    }

    const wasInPast = timeline.inPast;
    // Not the entry itself, whose cause and transaction lead back to the store.
    const { duration } = entry.cause;
    const info = { source, label, payload, args, duration, state: entry.state, timestamp: Date.now() };
    timeline.record(info, source, state);
    timeline.trim(this.maxAge - 1);
    if (!this.monitorOpen) return;

    // Only a whole history moves the monitor's cursor out of the past.
    if (wasInPast && state) this.sendHistory();
    else this.connection.send(this.presenter.action(info), this.presenter.state(timeline.newest));
  }

  close(): void {
    this.monitorOpen = false;
    this.connection.unsubscribe();
  }

  private receive(message: Message): void {
    switch (message.type) {
      case 'START':
        // A paused connection drops a history, but a new monitor must learn that it is paused.
        if (this.paused && !this.monitorOpen) this.sendInit();
        this.monitorOpen = true;
        return this.sendHistory();
      case 'STOP':
        this.monitorOpen = false;
        return;
      case 'ACTION':
        return this.dispatch(message.payload);
      case 'DISPATCH':
        return this.obey(message.payload);
    }
  }

  private obey(command: Command): void {
    const { timeline } = this;
    switch (command.type) {
      case 'JUMP_TO_ACTION':
        return this.jump(command.actionId);
      case 'JUMP_TO_STATE':
        return this.jump(command.index && timeline.rows[command.index - 1]?.id);
      case 'TOGGLE_ACTION':
        return this.rewrite(() => timeline.skip(({ id, skipped }) => (id === command.id) !== skipped));
      case 'SET_ACTIONS_ACTIVE': {
        const { start, end, active } = command;
        return this.rewrite(() =>
          timeline.skip(({ id, skipped }) => (id >= start && id < end ? !active : skipped)),
        );
      }
      case 'IMPORT_STATE':
        return this.rewrite(() => {
          const notice = importHistory(timeline, command.nextLiftedState);
          if (notice) this.connection.error(notice);
        });
      case 'SWEEP':
        timeline.sweep();
        return this.sendHistory();
      case 'REORDER_ACTION':
        this.connection.error('Rows cannot be reordered.');
        return this.sendHistory();
      case 'COMMIT':
        return this.restart(timeline.shown);
      case 'ROLLBACK':
        return this.restart(timeline.oldest);
      case 'RESET':
        return this.restart([...timeline.newest.keys()].map((store) => [store, store.initial]));
      case 'PAUSE_RECORDING':
        this.paused = command.status;
        if (!this.paused) this.pausedRow = undefined;
        return this.sendHistory();
    }
  }

  private jump(id: number): void {
    if (this.timeline.jump(id)) this.travel();
    else this.sendHistory();
  }

  private rewrite(change: () => void): void {
    if (this.paused)
      return this.connection.error('Start recording again first: a paused monitor cannot be updated.');
    change();
    this.travel();
    this.sendHistory();
  }

  private restart(states: Iterable<readonly [TrackedStore, ɵSlices]>): void {
    this.timeline.restart(states);
    this.pausedRow = undefined;
    this.travel();
    this.sendInit();
  }

  private travel(): void {
    this.travelling = true;
    try {
      this.host.travel(this.timeline.shown);
    } catch (error) {
      this.host.report(error);
    } finally {
      this.travelling = false;
    }
  }

  private dispatch(text: unknown): void {
    const call = parseCall(text, this.timeline.newest.keys());
    if (typeof call === 'string') return this.connection.error(call);
    try {
      this.host.run(call);
    } catch (error) {
      // The error's message is not sent, because it may quote what `map` hides.
      this.connection.error('The call threw an error, which went to the ErrorHandler.');
      this.host.report(error);
    }
  }

  private sendInit(): void {
    this.connection.init(this.presenter.state(this.timeline.oldest), { isPaused: this.paused });
  }

  private sendHistory(): void {
    const { timeline, presenter, connection } = this;
    this.historyStale = false;
    if (!this.monitorOpen || this.paused) return;

    timeline.trim(this.maxAge - 1);
    const fitting = presenter.rowsThatFit(timeline, MAX_HISTORY_LENGTH);
    if (fitting < timeline.rows.length) {
      connection.error(
        `The state is so large that only the last ${fitting} rows are kept. "map" can shrink it.`,
      );
      timeline.trim(fitting);
    }
    connection.send(null, presenter.history(timeline));
  }

  /** A page may create hundreds of stores at once, and the history is large. */
  private sendHistorySoon(): void {
    if (!this.monitorOpen || this.historyStale) return;
    this.historyStale = true;
    this.host.defer(() => this.historyStale && this.sendHistory());
  }
}
