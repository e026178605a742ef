import { SnapError } from 'ngrx-snap';
import type { Param } from './param';
import type { Part } from './parts';

const REPORTED = /* @__PURE__ */ new WeakSet<Param>();

/** For development: names once each parameter whose value would be lost at a reload, as 5 is where `'all'` was declared. */
export function reportOtherTypes(parts: readonly Part[], report: (error: unknown) => void): void {
  for (const part of parts) {
    const values = part.read();
    for (const param of part.params.filter(
      (one, index) => !REPORTED.has(one) && one.refuses(values[index]),
    )) {
      REPORTED.add(param);
      const message = `"${param.name}" has another type than it was declared with, so it will not come back from the URL. Give it a schema in "parse".`;
      report(new SnapError('misuse', message));
    }
  }
}
