// The last word on a rewrite: it must bring no type error that the workspace did not have.
import ts from 'typescript';
import type { Workspace } from '../read/workspace';

/** The file and message of the first new error. */
export function firstNewError({
  before,
  after,
}: {
  before: Workspace;
  after: Workspace;
}): string | undefined {
  for (const file of affectedFiles(before, after)) {
    const errors = errorsIn(after, file.fileName);
    // Positions and messages change with the rewrite, so errors are matched by their codes.
    const known = errors.length ? errorsIn(before, file.fileName).map(({ code }) => code) : [];
    for (const { code, messageText } of errors) {
      if (known.includes(code)) known.splice(known.indexOf(code), 1);
      else
        return `${after.relative(file.fileName)}: ${typeof messageText === 'string' ? messageText : messageText.messageText}`;
    }
  }
  return undefined;
}

function errorsIn({ program }: Workspace, path: string): ts.Diagnostic[] {
  const file = program.getSourceFile(path);
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
}

/** The changed files, and all that import them, however indirectly. */
function affectedFiles(before: Workspace, after: Workspace): Set<ts.SourceFile> {
  const importers = new Map<ts.Node | undefined, ts.SourceFile[]>();
  for (const file of after.files) {
    for (const statement of file.statements) {
      const from =
        (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) && statement.moduleSpecifier;
      if (!from) continue;
      const imported = after.checker.getSymbolAtLocation(from)?.valueDeclaration;
      if (!importers.has(imported)) importers.set(imported, []);
      importers.get(imported)?.push(file);
    }
  }
  const affected = new Set(after.files.filter(({ fileName, text }) => text !== before.texts.get(fileName)));
  for (const file of affected) for (const importer of importers.get(file) ?? []) affected.add(importer);
  return affected;
}
