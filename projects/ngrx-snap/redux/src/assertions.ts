import { SnapError } from 'ngrx-snap';
import { isObservable } from 'rxjs';

type Specs = Record<string, unknown>;

// A property, because DevTools puts a proxy around each method.
const OWN_ACTION = /* @__PURE__ */ Symbol();

export function markOwnAction(action: object): void {
  Object.defineProperty(action, OWN_ACTION, { value: true });
}

export function assertActions(publicSpecs: Specs, privateSpecs: Specs = {}): void {
  for (const [name, spec] of [...Object.entries(publicSpecs), ...Object.entries(privateSpecs)]) {
    if (typeof spec !== 'object' || !spec) {
      throw new SnapError('misuse', `Declare the action "${name}" with payload<T>() or noPayload.`);
    }
    if (Object.hasOwn(publicSpecs, name) && Object.hasOwn(privateSpecs, name)) {
      throw new SnapError('misuse', `The action "${name}" is both public and private. Keep one of them.`);
    }
  }
}

export function assertTrigger(trigger: unknown, isDeclaredHere: boolean): void {
  if (typeof trigger !== 'function' || typeof (trigger as { type?: unknown }).type !== 'string') {
    throw new SnapError(
      'misuse',
      'on() and create() take an action of this store or the creator of a shared action. Check its name, and pass it without calling it.',
    );
  }
  if (OWN_ACTION in trigger && !isDeclaredHere) {
    throw new SnapError(
      'misuse',
      `The action "${(trigger as { type?: string }).type}" is heard only by the withRedux that declares it. Take it from "actions", or make it an event of @ngrx/signals/events.`,
    );
  }
}

export function assertEffects(effects: unknown): void {
  if (typeof effects !== 'object' || !effects || isObservable(effects)) {
    throw new SnapError('misuse', '"effects" must return its observables by name: { load$: ... }.');
  }
  for (const [name, effect] of Object.entries(effects)) {
    if (!isObservable(effect)) throw new SnapError('misuse', `The effect "${name}" is not an observable.`);
  }
}
