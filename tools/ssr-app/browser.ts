import { bootstrapApplication } from '@angular/platform-browser';
import { App, providersFor } from './app';

void bootstrapApplication(App, { providers: providersFor(location.origin) })
  .then((app) => app.whenStable())
  .then(() => document.body.classList.add('stable'));
