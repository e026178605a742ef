import { SnapError } from 'ngrx-snap';
import type { Part } from './parts';

/** For development: names each parameter whose value would be lost at a reload, as 5 is where `'all'` was declared. */
export function reportOtherTypes(parts: readonly Part[], report: (error: unknown) => void): void {
  for (const part of parts) {
    const values = part.read();
    for (const { name } of part.params.filter((param, index) => param.refuses(values[index]))) {
      const message = `"${name}" has another type than it was declared with, so it will not come back from the URL. Give it a schema in "parse".`;
      report(new SnapError('misuse', message));
    }
  }
}
