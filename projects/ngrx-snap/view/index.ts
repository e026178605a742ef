export type { EntityView, EntityViewOptions, EntityViewQuery } from './src/models';
export { withEntityView } from './src/with-entity-view';
