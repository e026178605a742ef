import type { Migration } from './migrate';
import { placeOf } from './read/syntax';
import { sectionOf } from './toolkit-exports';

const PAGE = 'docs/migrating-from-ngrx-toolkit.md';

/** What the schematic prints. `staying` is empty if nothing uses the toolkit any more. */
export function report({ workspace, moved, staying }: Migration): { summary: string; staying: string } {
  const summary = [
    moved.size
      ? `Moved to ngrx-snap: ${[...moved].join(', ')}. ${PAGE} says what differs in each.`
      : 'Nothing was moved.',
    moved.has('devtools') &&
      'DevTools no longer connect in a production build, unless provideDevtools gets production: true.',
    moved.has('storage') &&
      "The next save writes ngrx-snap's format, which a release on the toolkit cannot read.",
    !staying.size && 'No TypeScript file uses ngrx-toolkit.',
  ];
  const entries = [...staying]
    .map(([{ name, node }, reason]) => ({
      place: placeOf(workspace, node),
      text: `${name}: ${reason}\n    See ${PAGE}#${sectionOf(name)}`,
    }))
    .sort((a, b) => a.place.localeCompare(b.place, 'en', { numeric: true }))
    .map(({ place, text }) => `  ${place} ${text}`);

  return {
    summary: summary.filter(Boolean).join('\n'),
    staying: entries.length
      ? ['These stay on ngrx-toolkit, and work as before:', ...new Set(entries)].join('\n')
      : '',
  };
}
