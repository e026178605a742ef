import { TestBed } from '@angular/core/testing';

/**
 * Stands in for the Redux DevTools extension and its monitor, with the habits of the real one: data goes
 * through JSON, `maxAge` includes row 0, a paused connection drops what is sent, a row that is sent during a
 * jump leaves the cursor alone, and no command changes the history until the page answers.
 */
export class FakeExtension {
  readonly connections: any[] = [];
  /** Each message from the page, as text. */
  readonly sent: string[] = [];
  readonly notices: string[] = [];
  readonly listeners = new Set<(message: any) => void>();
  history: any;
  showsPaused = false;
  private paused = false;

  connect(options: any) {
    this.connections.push(options);
    return {
      init: (state: unknown, lifted?: { isPaused: boolean }) => {
        this.showsPaused = !!lifted?.isPaused;
        this.history = {
          actionsById: { 0: { type: 'PERFORM_ACTION', action: { type: '@@INIT' }, timestamp: 0 } },
          computedStates: [{ state: this.transfer(state) }],
          stagedActionIds: [0],
          skippedActionIds: [],
          currentStateIndex: 0,
          nextActionId: 1,
        };
      },
      send: (action: any, state: unknown) => {
        if (this.paused) return;
        if (action) this.append(this.transfer(action.action || action), this.transfer(state), options.maxAge);
        else this.history = this.transfer(state);
      },
      subscribe: (listener: (message: any) => void) => this.listeners.add(listener),
      unsubscribe: () => this.listeners.clear(),
      error: (notice: string) => this.notices.push(this.transfer(notice)),
    };
  }

  get actions() {
    return this.history.stagedActionIds.slice(1).map((id: number) => this.history.actionsById[id].action);
  }

  /** The names of the rows after row 0. */
  get rows() {
    return this.actions.map((action: any) => action.type);
  }

  get states() {
    return this.history.computedStates.map(({ state }: any) => state);
  }

  /** The state at the cursor. */
  get state() {
    return this.states[this.history.currentStateIndex];
  }

  emit(message: object) {
    for (const listener of this.listeners) listener({ ...message, source: '@devtools-extension' });
  }

  open() {
    this.emit({ type: 'START' });
  }

  close() {
    this.emit({ type: 'STOP' });
  }

  command(type: string, fields: object = {}) {
    this.emit({ type: 'DISPATCH', payload: { type, ...fields } });
  }

  jump(actionId: number) {
    const index = this.history.stagedActionIds.indexOf(actionId);
    if (index < 0) throw new Error(`The monitor has no row ${actionId}.`);
    this.history.currentStateIndex = index;
    this.command('JUMP_TO_ACTION', { actionId });
  }

  skip(id: number) {
    this.command('TOGGLE_ACTION', { id });
  }

  pause(status: boolean) {
    this.paused = this.showsPaused = status;
    this.command('PAUSE_RECORDING', { status });
  }

  export() {
    return JSON.parse(JSON.stringify(this.history));
  }

  import(nextLiftedState: unknown) {
    this.command('IMPORT_STATE', { nextLiftedState });
  }

  dispatch(payload: unknown) {
    this.emit({ type: 'ACTION', payload });
  }

  private transfer(value: unknown) {
    this.sent.push(JSON.stringify(value));
    return JSON.parse(this.sent.at(-1)!);
  }

  private append(action: object, state: unknown, maxAge = Infinity) {
    const { history } = this;
    if (history.currentStateIndex === history.stagedActionIds.length - 1) history.currentStateIndex++;
    history.actionsById[history.nextActionId] = { type: 'PERFORM_ACTION', action, timestamp: 0 };
    history.stagedActionIds.push(history.nextActionId++);
    history.computedStates.push({ state });

    while (history.stagedActionIds.length > maxAge) {
      const [evicted] = history.stagedActionIds.splice(1, 1);
      delete history.actionsById[evicted];
      history.computedStates.shift();
      history.skippedActionIds = history.skippedActionIds.filter((id: number) => id !== evicted);
      history.currentStateIndex = Math.max(history.currentStateIndex - 1, 0);
    }
  }
}

/** Puts a new fake extension on the window. */
export function installExtension() {
  return ((window as any).__REDUX_DEVTOOLS_EXTENSION__ = new FakeExtension());
}

export function removeExtension() {
  delete (window as any).__REDUX_DEVTOOLS_EXTENSION__;
}

/** Ends the application and starts with a new extension, as after loading the page in another browser. */
export function reloadPage() {
  TestBed.resetTestingModule();
  return installExtension();
}

afterEach(removeExtension);
