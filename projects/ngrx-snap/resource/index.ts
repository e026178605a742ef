export { mapToResource } from './src/map-to-resource';
export type {
  EntityResourceResult,
  NamedEntityResourceResult,
  NamedResourceResult,
  ResourceErrorHandling,
  ResourceFeatureOptions,
  ResourceResult,
} from './src/models';
export { withEntityResources } from './src/with-entity-resources';
export { withResource } from './src/with-resource';
