import { computed, type Signal, signal } from '@angular/core';
import { type EmptyFeatureResult, type SignalStoreFeature, withProps } from '@ngrx/signals';
import type { Cause } from 'ngrx-snap/internal';
import type { LabelStats } from './models';
import { type InnerStore, nameMethods, observeRows } from './timeline/observe-rows';

/** The member that `withStats` adds. */
export interface StatsProps {
  /** The figures by label, since the store was created. */
  stats: Signal<Readonly<Record<string, LabelStats | undefined>>>;
}

/**
 * Adds `stats()`: for each label its count and, for processes, the mean and the longest time. It needs no
 * extension, and also runs in a production build.
 *
 * @example
 * const Books = signalStore(withAsyncProcess(() => ({ search })), withStats());
 * inject(Books).stats()['search succeeded']; // { count: 3, meanTime: 120, longestTime: 210 }
 */
export function withStats(): SignalStoreFeature<
  EmptyFeatureResult,
  { state: {}; props: StatsProps; methods: {} }
> {
  const feature = (store: InnerStore): unknown => {
    const tallies = new Map<string, Tally>();
    const latest = signal(tallies, { equal: () => false });
    const counted = new WeakSet<Cause>();

    observeRows(store, ({ label, entry: { cause } }) => {
      if (counted.has(cause)) return;
      counted.add(cause);

      const tally = tallies.get(label) ?? { count: 0, timed: 0, total: 0, longest: 0 };
      tally.count++;
      if (cause.duration !== undefined) {
        tally.timed++;
        tally.total += cause.duration;
        tally.longest = Math.max(tally.longest, cause.duration);
      }
      latest.set(tallies.set(label, tally));
    });

    const stats = computed(() => {
      const entries = [...latest()].map(([label, tally]) => [label, summarize(tally)]);
      // Without a prototype, a label that never occurred is `undefined` even if it is `constructor`.
      return Object.setPrototypeOf(Object.fromEntries(entries), null);
    });
    return withProps(() => ({ stats }))(nameMethods(store));
  };
  return feature as never;
}

interface Tally {
  count: number;
  timed: number;
  total: number;
  longest: number;
}

function summarize({ count, timed, total, longest }: Tally): LabelStats {
  return timed ? { count, meanTime: total / timed, longestTime: longest } : { count };
}
