import type { StandardSchemaV1 } from '@standard-schema/spec';
import { SnapError } from 'ngrx-snap';
import { andThen, type Slices } from 'ngrx-snap/internal';

/**
 * Reports a schema that accepts `input`, but not the state that it makes of it. Such a state is saved as it is, and
 * would be refused on the next visit. Call it behind `ngDevMode`.
 */
export function checkSchemaTakesItsResult(
  schema: StandardSchemaV1,
  input: () => Slices,
  report: (error: SnapError) => void,
): void {
  const { '~standard': standard } = schema;
  const check = (): unknown => {
    const state = input();
    return andThen(standard.validate(state), (first) => {
      if (first.issues) return undefined;
      return andThen(standard.validate({ ...state, ...(first.value as Slices) }), ({ issues }) => {
        if (!issues) return;
        const path = issues[0]?.path
          ?.map((step) => String(typeof step === 'object' ? step.key : step))
          .join('.');
        const message =
          `The "schema" of withStorage refuses its own result${path ? ` at "${path}"` : ''}, so the record would be refused on the next visit. ` +
          'Values are stored with their type, dates too. Let the schema accept what it gives, as z.coerce.date() does.';
        report(new SnapError('misuse', message, { issues }));
      });
    });
  };
  // A schema that throws is reported by the read that needs it.
  new Promise((resolve) => resolve(check())).catch(() => undefined);
}
