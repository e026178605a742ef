import fc from 'fast-check';
import { setupZonelessTestEnv } from 'jest-preset-angular/setup-env/zoneless';

setupZonelessTestEnv();

// `SEED=7 npm test` plays other cases than CI does.
fc.configureGlobal({ seed: Number(process.env['SEED'] ?? 1) });
