import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { App, providersFor } from './app';

export const render = (origin: string): Promise<string> =>
  renderApplication(
    (context) =>
      bootstrapApplication(App, { providers: [provideServerRendering(), providersFor(origin)] }, context),
    { document: '<app-root></app-root><script type="module" src="/browser.js"></script>', url: '/' },
  );
