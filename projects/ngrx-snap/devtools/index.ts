export type {
  ProvideDevtoolsOptions,
  DevtoolsOptions,
  LabelStats,
  LogEntry,
  LoggerOptions,
} from './src/models';
export { provideDevtools } from './src/provide-devtools';
export { renameDevtoolsName } from './src/rename-devtools-name';
export { withDevtools } from './src/with-devtools';
export { withLogger } from './src/with-logger';
export { type StatsProps, withStats } from './src/with-stats';
