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

export function findExtension(window: Window): Extension | undefined {
  return (window as { __REDUX_DEVTOOLS_EXTENSION__?: Extension }).__REDUX_DEVTOOLS_EXTENSION__;
}

/**
 * The extension parses an imported file itself, and where that fails it throws and tells nobody. This calls back
 * with the reason, until the returned function is called.
 */
export function onUnreadableImport(window: Window, callback: (reason: string) => void): () => void {
  const listener = ({ source, data }: MessageEvent): void => {
    if (source !== window || data?.source !== '@devtools-extension' || data.type !== 'IMPORT' || !data.state)
      return;
    try {
      const file: unknown = JSON.parse(data.state);
      if (Object(file) !== file) callback('It holds a single value.');
    } catch (error) {
      callback(`It is not JSON: ${(error as Error).message}`);
    }
  };
  window.addEventListener('message', listener);
  return () => window.removeEventListener('message', listener);
}
