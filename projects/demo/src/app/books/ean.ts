import * as z from 'zod';

/** An EAN-13, with or without the hyphens and spaces that are printed on a cover. */
export const Ean = z
  .string()
  .overwrite((text) => text.replace(/[\s-]/g, ''))
  .regex(/^\d{13}$/, { error: 'An EAN-13 has 13 digits.', abort: true })
  .refine(hasCheckDigit, 'The check digit does not match. Look for a typing mistake.');

function hasCheckDigit(ean: string): boolean {
  return [...ean].reduce((sum, digit, index) => sum + Number(digit) * (index % 2 ? 3 : 1), 0) % 10 === 0;
}
