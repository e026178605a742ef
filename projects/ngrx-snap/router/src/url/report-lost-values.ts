import { SnapError } from 'ngrx-snap';
import type { Param } from './param';
import type { Part } from './parts';

const REPORTED = /* @__PURE__ */ new WeakSet<Param>();

/** For development: names once each parameter whose value would be lost at a reload, as 5 is where `'all'` was declared. */
export function reportLostValues(parts: readonly Part[], report: (error: unknown) => void): void {
  for (const part of parts) {
    const values = part.read();
    for (const [index, param] of part.params.entries()) {
      if (REPORTED.has(param) || param.comesBack(values[index])) continue;
      REPORTED.add(param);
      const message = `The value of "${param.name}" will not come back from the URL. It needs its declared type, as plain data, or a schema in "parse" that takes its text.`;
      report(new SnapError('misuse', message));
    }
  }
}
