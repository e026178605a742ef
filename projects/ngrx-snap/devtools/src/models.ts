import type { Origin } from 'ngrx-snap';

/** Options of `withDevtools`. */
export interface DevtoolsOptions<State extends object> {
  /**
   * Makes what the monitor shows of the state. What it hides is never sent and never written back. A payload can hold
   * the same secrets, so it keeps only the keys and values that the mapped state shows. Default: the whole state.
   */
  map?: (state: State) => unknown;
}

/** Options of `provideDevtools`. */
export interface ProvideDevtoolsOptions {
  /** Names the application in the monitor. Default: the title of the page. */
  name?: string;
  /** How many rows are kept, the initial one included. At least 2. Default: 50. */
  maxAge?: number;
  /** Connects in a production build too. Default: `false`. */
  production?: boolean;
}

/** A row as `withLogger` hands it over. */
export interface LogEntry<State extends object> {
  /** The name that `withLogger` was given. */
  readonly name: string;
  readonly label: string;
  readonly origin: Origin;
  /** The payload of the action, or the argument of the method. Several arguments come as an array. */
  readonly payload?: unknown;
  /** How long the process took that this row ends, in milliseconds. */
  readonly duration?: number;
  /** The changed slices as they were. Empty if nothing changed. */
  readonly before: Partial<State>;
  /** The changed slices as they are now. */
  readonly after: Partial<State>;
}

/** Options of `withLogger`. */
export interface LoggerOptions<State extends object> {
  /** Logs only the rows for which this is true. Default: all. */
  filter?: (entry: LogEntry<State>) => boolean;
  /** Takes each row. Default: `console.log`. */
  log?: (entry: LogEntry<State>) => void;
}

/** The figures of one label. Times are in milliseconds, and only the end of a process has them. */
export interface LabelStats {
  /** How often it occurred. An action, call or hook that makes several patches counts once. */
  readonly count: number;
  readonly meanTime?: number;
  readonly longestTime?: number;
}
