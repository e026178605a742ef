// A source that pages by number may pass on its server's answer as it is, with a link in `next`. Such a list can
// still jump to any page. `Pager` and `ListLoader` ask here.

import { fitsSize, type Page } from './page-size';

const NUMBERED = /[?&](page|offset)=(\d+)/;

export function isNumberedLink(next: unknown): boolean {
  return typeof next === 'string' && NUMBERED.test(next);
}

/** Whether the answer shows itself to be this later page, although the source was given no cursor. */
export function wasFoundByNumber(page: Page, number: number, size: number | undefined): boolean {
  if (!size || !(page.total > size)) return false;
  if (page.next === null) return fitsSize(page, number, size);
  const [, name, value] = (typeof page.next === 'string' && NUMBERED.exec(page.next)) || [];
  return Number(value) === (name === 'page' ? number + 1 : number * size);
}
