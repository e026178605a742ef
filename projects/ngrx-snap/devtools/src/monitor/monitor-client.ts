// The app's one connection to the extension: it records the rows of all stores and answers the monitor's commands.
// `connectMonitor` makes it, and `attachStore` adds each store.
import type { Slices } from 'ngrx-snap/internal';
import type { RowEvent } from '../timeline/observe-rows';
import { type Row, Timeline } from '../timeline/timeline';
import type { RowInfo, StoreTimeline, TrackedStore } from '../timeline/tracked-store';
import { UniqueNames } from '../timeline/unique-names';
import type { Command, Connection, Message } from './extension';
import { importHistory } from './import-history';
import { parseCall } from './parse-call';
import { Presenter } from './presenter';

/** What the client needs of the application. */
export interface App {
  /** Gives the stores these states, as time travel. */
  timeTravelTo(states: ReadonlyMap<TrackedStore, Slices>): void;
  /** A real change has ended the time travel. */
  endTimeTravel(): void;
  /** Runs the application's code as one of its own events would. */
  run(call: () => unknown): void;
  /** Calls back once the running code has ended. */
  defer(callback: () => void): void;
  report(error: unknown): void;
}

// Chromium ends the connection at 64 MiB, and the extension escapes our JSON once more.
const MAX_HISTORY_LENGTH = 40_000_000;

export class MonitorClient {
  private readonly timeline: StoreTimeline = new Timeline();
  private readonly names = new UniqueNames();
  private readonly presenter: Presenter;
  private monitorOpen = false;
  private paused = false;
  /** The one row that gathers what changes while recording is paused. */
  private pausedRow?: Row<TrackedStore, RowInfo>;
  private jumping = false;
  private historyStale = false;

  constructor(
    private readonly connection: Connection,
    private readonly maxAge: number,
    private readonly app: App,
  ) {
    this.presenter = new Presenter(app.report);
    connection.init({});
    connection.subscribe((message) => this.receive(message));
  }

  addStore(store: TrackedStore): void {
    store.name = this.names.take(store.name);
    this.timeline.add(store, store.initial);
    this.sendHistorySoon();
  }

  removeStore(store: TrackedStore): void {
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
    if (this.jumping) return;

    const { timeline } = this;
    const state = entry.state === entry.previous ? undefined : entry.state;
    if (state) this.app.endTimeTravel();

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
        return this.runCommand(message.payload);
    }
  }

  private runCommand(command: Command): void {
    const { timeline } = this;
    switch (command.type) {
      case 'JUMP_TO_ACTION':
        return this.jump(command.actionId);
      case 'JUMP_TO_STATE':
        return this.jump(command.index === 0 ? 0 : timeline.rows[command.index - 1]?.id);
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
    if (this.timeline.jump(id)) this.showSelectedRow();
    else this.sendHistory();
  }

  private rewrite(change: () => void): void {
    if (this.paused)
      return this.connection.error('Start recording again first: a paused monitor cannot be updated.');
    change();
    this.showSelectedRow();
    this.sendHistory();
  }

  private restart(states: Iterable<readonly [TrackedStore, Slices]>): void {
    this.timeline.restart(states);
    this.pausedRow = undefined;
    this.showSelectedRow();
    this.sendInit();
  }

  private showSelectedRow(): void {
    this.jumping = true;
    try {
      this.app.timeTravelTo(this.timeline.shown);
    } catch (error) {
      this.app.report(error);
    } finally {
      this.jumping = false;
    }
  }

  private dispatch(text: unknown): void {
    const call = parseCall(text, this.timeline.newest.keys());
    if (typeof call === 'string') return this.connection.error(call);
    try {
      this.app.run(call);
    } catch (error) {
      // The error's message is not sent, because it may quote what `map` hides.
      this.connection.error('The call threw an error, which went to the ErrorHandler.');
      this.app.report(error);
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
    this.app.defer(() => this.historyStale && this.sendHistory());
  }
}
