import { withDevtools, withDevToolsStub } from '@angular-architects/ngrx-toolkit';

export const environment = { shown: withDevtools, hidden: withDevToolsStub };
