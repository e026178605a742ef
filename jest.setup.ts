import fc from 'fast-check';
import { setupZonelessTestEnv } from 'jest-preset-angular/setup-env/zoneless';

// Tests that run as a server does must not be given a browser platform.
if (typeof document !== 'undefined') setupZonelessTestEnv();

// `SEED=7 npm test` plays other cases than CI does.
fc.configureGlobal({ seed: Number(process.env['SEED'] ?? 1) });
