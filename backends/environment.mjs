import { TestEnvironment } from 'jest-environment-jsdom';

/** jsdom with Node's `fetch`, which knows no origins, so that each server runs without a CORS setup. */
export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    Object.assign(this.global, { fetch, Headers, FormData, Blob, File, AbortController, TextDecoder });
  }
}
