// Says where the app's own handling of a record may break once `withStorage` keeps it.
import ts from 'typescript';
import { isComputed, type Key, mayBeSame, readKey, sharedText } from '../read/keys';
import { findEventReads, findRecordUses, type RecordUse } from '../read/record-uses';
import type { StorageCall } from '../read/storage-call';
import { findInApp, packageNameOf, placeOf } from '../read/syntax';
import { isPlainText, type Workspace } from '../read/workspace';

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
  const storage = provider === 'SessionStorageProvider' ? 'sessionStorage' : 'localStorage';
  const [page] =
    [...workspace.texts].find(([path, text]) => isPlainText(path) && mentionsRecord(text, storage, key)) ??
    [];
  return (
    page && `${workspace.relative(page)} may read or remove its record: it names ${storage} and the key.`
  );
}

/** Whether a page or a script names the storage, and has the key in quotes or as a property of that storage. */
function mentionsRecord(text: string, storage: string, key: Key): boolean {
  if (!text.includes(storage)) return false;
  const properties = [...text.matchAll(new RegExp(`${storage}\\s*\\??\\.([\\w$]+)`, 'g'))].map(
    ([, name]) => name,
  );
  const isQuoted = (name: string): boolean =>
    ["'", '"', '`'].some((quote) => text.includes(quote + name + quote));
  return [...key.texts.keys()].some((name) => !!name && (isQuoted(name) || properties.includes(name)));
}

/** The lines of a migrated app that leave open whether it reads or removes a store's record. */
export function linesToCheck(workspace: Workspace): { node: ts.Node; text: string }[] {
  const uses = findRecordUses(workspace);
  const stores = (uses.length ? findInApp(workspace, 'withStorage', ts.isCallExpression) : []).filter(
    ({ expression, arguments: [key] }) =>
      key && packageNameOf(workspace, expression) === 'withStorage' && isComputed(readKey(workspace, key)),
  );
  return [
    ...uses
      .filter(({ key }) => isComputed(key))
      .map(({ node, action }) => ({ node, text: `It ${action}s a record under a computed key.` })),
    ...findEventReads(workspace).map((node) => ({ node, text: 'It reads a record from a storage event.' })),
    ...stores.map((node) => ({ node, text: 'It stores under a computed key.' })),
  ];
}
