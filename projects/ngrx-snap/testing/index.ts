export type { FakeCall, FakeControls } from './src/fake-calls';
export { type FakeSource, fakeSource, type FakeSourceOptions } from './src/fake-source';
export { provideSnapTesting, type SnapTestingOptions } from './src/provide-snap-testing';
