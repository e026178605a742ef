export { mirror, type MirrorOptions } from './src/mirror';
export type { KeyedMirror, KeyedMirrorEntry, MirroredProcess } from './src/models';
export { withMirror } from './src/with-mirror';
export { type MirrorKeyedOptions, withMirrorKeyed } from './src/with-mirror-keyed';
