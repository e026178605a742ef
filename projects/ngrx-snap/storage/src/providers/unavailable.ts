import { SnapError } from 'ngrx-snap';

export function unavailable(name: string): never {
  throw new SnapError('unavailable', `This browser offers no ${name}.`);
}
