export type { Outbox, OutboxOptions, OutboxStatus, OutboxWrite, StoredWrite } from './src/models';
export { withOutbox } from './src/with-outbox';
