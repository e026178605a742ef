// Says where the app's own handling of a record may break once `withStorage` keeps it.
import ts from 'typescript';
import { isComputed, type Key, mayBeSame, readKey, sharedText } from '../read/keys';
import { findRecordUses, type RecordUse } from '../read/record-uses';
import type { StorageCall } from '../read/storage-call';
import { findInApp, packageNameOf, placeOf } from '../read/syntax';
import type { Workspace } from '../read/workspace';

const READ_IN_PAGE = /(?:\.getItem\(|Storage\[|Storage\.(?!getItem))\s*['"`]?([^'"`)\];,\s|?&]+)/g;
const RISKS: Record<RecordUse['action'], string> = {
  read: 'may read its record, whose format would change.',
  // The toolkit has saved by the time of a logout, but `withStorage` may not have.
  remove: 'may remove its record, which a pending save would write again.',
};

/** Why the record with this key and provider has to stay on the toolkit. `uses` are those of the whole app. */
export function recordReason(
  workspace: Workspace,
  { key, provider }: { key: Key; provider: StorageCall['provider'] },
  uses: RecordUse[],
): string | undefined {
  const use = uses.find((one) => (one.provider ?? provider) === provider && mayBeSame(one.key, key));
  if (use) {
    const place = placeOf(workspace, use.node);
    const source = placeOf(workspace, sharedText(use.key, key) ?? use.node);
    return `${place} ${RISKS[use.action]}${source === place ? '' : ` The key comes from ${source}.`}`;
  }

  // A script in index.html often reads a theme before the app starts.
  const [page] =
    [...workspace.texts].find(
      ([path, text]) =>
        path.endsWith('.html') && [...text.matchAll(READ_IN_PAGE)].some(([, name]) => key.texts.has(name)),
    ) ?? [];
  return page && `${workspace.relative(page)} ${RISKS.read}`;
}

/** The computed keys of a migrated app, through which it may still read or remove a store's record. */
export function keysToCheck(workspace: Workspace): { node: ts.Node; text: string }[] {
  const uses = findRecordUses(workspace);
  const stores = (uses.length ? findInApp(workspace, 'withStorage', ts.isCallExpression) : []).filter(
    ({ expression, arguments: [key] }) =>
      key && packageNameOf(workspace, expression) === 'withStorage' && isComputed(readKey(workspace, key)),
  );
  return [
    ...uses
      .filter(({ key }) => isComputed(key))
      .map(({ node, action }) => ({ node, text: `It ${action}s a record under a computed key.` })),
    ...stores.map((node) => ({ node, text: 'It stores under a computed key.' })),
  ];
}
