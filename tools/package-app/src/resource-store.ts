import { computed, resource } from '@angular/core';
import { signalStore, signalStoreFeature, withComputed } from '@ngrx/signals';
import { withReset } from 'ngrx-snap';
import { mapToResource, withEntityResources, withResource } from 'ngrx-snap/resource';

const offers = () => resource({ loader: async () => [{ id: 7 }] });
const failing = () => resource<string, unknown>({ loader: () => Promise.reject(new Error('Closed')) });

export const withOffers = () =>
  signalStoreFeature(
    withEntityResources(offers),
    withResource(() => ({ news: failing() })),
  );

/** A reset sets a resource that has failed, which each supported Angular has to allow. */
export const OfferStore = signalStore(
  { providedIn: 'root' },
  withOffers(),
  withComputed((store) => {
    const news = mapToResource(store, 'news');
    return { summary: computed(() => `${store.ids().join()} ${news.status()}`) };
  }),
  withReset(),
);
