import { provideHttpClient, withFetch } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, inject, InjectionToken } from '@angular/core';
import { provideClientHydration } from '@angular/platform-browser';
import { signalStore, type, withHooks } from '@ngrx/signals';
import { restSource, withCrud } from 'ngrx-snap/crud';
import { withTransferState } from 'ngrx-snap/storage';

const ORIGIN = new InjectionToken<string>('origin');

interface Row {
  id: number;
  title: string;
}

const withRows = (path: string) =>
  withCrud({
    entity: type<Row>(),
    source: () => restSource<Row>({ url: `${inject(ORIGIN)}/api/${path}` }),
    pageSize: 20,
  });
const loadsAtOnce = {
  onInit(store: { getAll(): unknown; getOne(id: number): unknown }): void {
    store.getAll();
    store.getOne(90);
  },
};

const root = { providedIn: 'root' } as const;
/** Angular's HTTP transfer cache brings these to the browser. */
const Cached = signalStore(root, withRows('cached'), withHooks(loadsAtOnce));
const Transferred = signalStore(
  root,
  withRows('transferred'),
  withTransferState('transferred'),
  withHooks(loadsAtOnce),
);
const Omitted = signalStore(
  root,
  withRows('omitted'),
  withTransferState('omitted', { omit: ['ids'] }),
  withHooks(loadsAtOnce),
);

@Component({
  selector: 'app-root',
  template: `
    @for (store of stores; track $index) {
      <p>{{ store.ids().length }} of {{ store.total() }}, and {{ store.current()?.id }}</p>
    }
  `,
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class App {
  protected readonly stores = [inject(Cached), inject(Transferred), inject(Omitted)];
}

export const providersFor = (origin: string) => [
  provideHttpClient(withFetch()),
  provideClientHydration(),
  { provide: ORIGIN, useValue: origin },
];
