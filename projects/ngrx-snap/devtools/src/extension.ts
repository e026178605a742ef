/** What the library uses of the Redux DevTools extension. */
export interface Extension {
  connect(options: object): Connection;
}

export interface Connection {
  /** Starts a new history, whose next row has the id 1. */
  init(state: unknown, lifted?: { isPaused: boolean }): void;
  /** Appends a row, or with `null` replaces the history. The extension drops both while it is paused. */
  send(action: Action | null, stateOrHistory: unknown): void;
  subscribe(listener: (message: Message) => void): unknown;
  unsubscribe(): void;
  error(notice: string): void;
}

export interface Action {
  readonly type: string;
  readonly [field: string]: unknown;
}

export type Message =
  { type: 'START' | 'STOP' } | { type: 'ACTION'; payload: unknown } | { type: 'DISPATCH'; payload: Command };

export type Command =
  | { type: 'JUMP_TO_ACTION'; actionId: number }
  | { type: 'JUMP_TO_STATE'; index: number }
  | { type: 'TOGGLE_ACTION'; id: number }
  | { type: 'SET_ACTIONS_ACTIVE'; start: number; end: number; active: boolean }
  | { type: 'IMPORT_STATE'; nextLiftedState: unknown }
  | { type: 'PAUSE_RECORDING'; status: boolean }
  | { type: 'SWEEP' | 'COMMIT' | 'ROLLBACK' | 'RESET' | 'REORDER_ACTION' };

export function findExtension(document: Document): Extension | undefined {
  return (document.defaultView as { __REDUX_DEVTOOLS_EXTENSION__?: Extension } | null)
    ?.__REDUX_DEVTOOLS_EXTENSION__;
}
