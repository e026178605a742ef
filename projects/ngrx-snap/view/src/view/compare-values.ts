export type Compare = (a: never, b: never) => number;

/** Such values come last in both directions. */
export function isMissing(value: unknown): boolean {
  return (
    value === undefined || value === null || Number.isNaN(value instanceof Date ? value.getTime() : value)
  );
}

/** Orders text by the locale, with the numbers in it by value, and anything else by value, ahead of text. */
export function naturalOrder(locale: string): (a: unknown, b: unknown) => number {
  // Making one takes a millisecond, which a sort by number can save.
  let collator: Intl.Collator | undefined;
  const compare = (a: string, b: string): number => {
    collator ??= new Intl.Collator(locale, { numeric: true });
    return collator.compare(a, b);
  };
  return (a, b) => {
    if (typeof a === 'string') return typeof b === 'string' ? compare(a, b) : 1;
    if (typeof b === 'string') return -1;
    return (a as number) < (b as number) ? -1 : Number((a as number) > (b as number));
  };
}
