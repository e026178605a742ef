// Decides which changes are rows, and what each is called. DevTools, `withLogger` and `withStats` share it.
import type { SignalStoreFeature } from '@ngrx/signals';
import {
  type Cause,
  currentCause,
  type FeedEntry,
  observe,
  perStore,
  withCause,
  wrapMethods,
} from 'ngrx-snap/internal';

export type InnerStore = Parameters<SignalStoreFeature>[0];

/** A patch or an announcement that is a row in DevTools, in the log and in the figures. */
export interface RowEvent {
  readonly entry: FeedEntry;
  readonly label: string;
  readonly payload: unknown;
  /** The arguments of a method that got more than one. */
  readonly args: readonly unknown[] | undefined;
}

// The name is kept out of `label`, or `undoLabel()` and `watchChanges` would differ where DevTools is absent.
interface MethodCause extends Cause {
  call?: { readonly owner: object; readonly name: string; readonly args: readonly unknown[] };
}

const identityOf = /* @__PURE__ */ perStore(() => ({}));

/** Returns the store with methods that leave their name on the patches that they make. */
export function nameMethods(store: InnerStore): InnerStore {
  const owner = identityOf(store);
  return wrapMethods(store, (method, name) => {
    const apply = (target: typeof method, self: unknown, args: unknown[]): unknown => {
      const outer: MethodCause | undefined = currentCause();
      // The cause of an action, a hook or a transaction is known by its identity, and must stay.
      const cause: MethodCause =
        outer && !outer.call ? outer : { origin: outer?.origin ?? 'user', call: { owner, name, args } };
      return withCause(cause, () => Reflect.apply(target, self, args));
    };
    // A proxy keeps what hangs on the function, such as the `destroy` of an `rxMethod`.
    return new Proxy(method, { apply });
  });
}

/** Calls back for each row of the store, until its injection context is destroyed. */
export function observeRows(store: object, listener: (row: RowEvent) => void): void {
  const owner = identityOf(store);
  const patched = new WeakSet<Cause>();

  observe(store, (entry) => {
    const { label, origin, payload, call }: MethodCause = entry.cause;
    const isPatch = entry.state !== entry.previous;
    if (origin === 'devtools') return;

    if (label) {
      if (isPatch) patched.add(entry.cause);
      else if (patched.has(entry.cause)) return;
      listener({ entry, label, payload, args: undefined });
    } else if (isPatch && call?.owner === owner) {
      const args = call.args.length > 1 ? call.args : undefined;
      listener({ entry, label: call.name, payload: args ? undefined : call.args[0], args });
    } else if (isPatch) {
      listener({ entry, label: entry.keys.map(String).join(', '), payload, args: undefined });
    }
  });
}
