import type ts from 'typescript';
import { linesToCheck } from './decide/record-reasons';
import type { Migration } from './migrate';
import { placeOf } from './read/syntax';
import { sectionOf } from './toolkit-exports';

const PAGE = 'docs/migrating-from-ngrx-toolkit.md';

interface Report {
  readonly summary: string;
  /** This is empty if nothing uses the toolkit any more. */
  readonly staying: string;
  /** This is empty if no storage moved, or no line needs a check. */
  readonly toCheck: string;
}

/** What the schematic prints. */
export function report({ workspace, moved, staying }: Migration): Report {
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
  const list = (heading: string, entries: { node: ts.Node; text: string }[]): string => {
    const lines = entries
      .map(({ node, text }) => ({ place: placeOf(workspace, node), text }))
      .sort((a, b) => a.place.localeCompare(b.place, 'en', { numeric: true }))
      .map(({ place, text }) => `  ${place} ${text}`);
    return lines.length ? [heading, ...new Set(lines)].join('\n') : '';
  };

  return {
    summary: summary.filter(Boolean).join('\n'),
    staying: list(
      'These stay on ngrx-toolkit, and work as before:',
      [...staying].map(([{ name, node }, reason]) => ({
        node,
        text: `${name}: ${reason}\n    See ${PAGE}#${sectionOf(name)}`,
      })),
    ),
    toCheck: list(
      'Check these lines, because the schematic cannot tell which records they use. See docs/from-toolkit.md#computed-keys',
      moved.has('storage') ? linesToCheck(workspace) : [],
    ),
  };
}
