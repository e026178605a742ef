// npm run api, npm run api:check
// Writes a report of each entry point's public API to api-reports/, or with `--check` fails where one is out of date.
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import ts from 'typescript';
import { dist, entryPoints, report, root } from './workspace.mjs';

const { check } = parseArgs({ options: { check: { type: 'boolean' } } }).values;
const reports = join(root, 'api-reports');
const scratch = join(root, 'out-tsc/api');
const compilerOptions = { strict: true, target: 'ES2022', module: 'preserve', skipLibCheck: true, types: [] };

const entries = entryPoints()
  .filter(({ name }) => name !== 'ngrx-snap/internal')
  .map((entry) => ({ ...entry, id: basename(entry.types, '.d.ts') }));
const program = ts.createProgram(
  entries.map(({ types }) => types),
  ts.convertCompilerOptionsFromJson(compilerOptions, root).options,
);
const checker = program.getTypeChecker();
const problems = [];

function publicExports({ types }) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(types));
  return checker.getExportsOfModule(module).filter(({ name }) => !name.startsWith('ɵ'));
}

function isDocumented(symbol) {
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return target.getDocumentationComment(checker).length > 0;
}

const configOf = ({ id }) =>
  ExtractorConfig.prepare({
    packageJsonFullPath: join(scratch, 'package.json'),
    configObject: {
      projectFolder: scratch,
      mainEntryPointFilePath: join(scratch, `${id}.d.ts`),
      compiler: { overrideTsconfig: { compilerOptions, files: entries.map((entry) => `${entry.id}.d.ts`) } },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        reportFileName: id,
        reportFolder: scratch,
        reportTempFolder: join(scratch, 'temp'),
        // A type that users cannot name is still part of the signatures that mention it.
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  });

// An installed copy makes one entry point's imports of another stay imports. Beside it go the entry points
// again, each without its `ɵ` exports, which are outside the compatibility promise.
rmSync(scratch, { recursive: true, force: true });
cpSync(dist, join(scratch, 'node_modules/ngrx-snap'), { recursive: true });
cpSync(join(dist, 'types'), join(scratch, 'types'), { recursive: true });
writeFileSync(join(scratch, 'package.json'), '{ "name": "ngrx-snap" }');
for (const entry of entries) {
  // What an entry point takes from the kernel is spelled out in its report, as the kernel has none of its own.
  const types = join(scratch, 'types', `${entry.id}.d.ts`);
  writeFileSync(
    types,
    readFileSync(types, 'utf8').replaceAll("'ngrx-snap/internal'", "'./ngrx-snap-internal'"),
  );

  const symbols = publicExports(entry);
  const names = symbols.map(({ name }) => name);
  writeFileSync(join(scratch, `${entry.id}.d.ts`), `export { ${names} } from './types/${entry.id}';`);
  for (const symbol of symbols) {
    if (!isDocumented(symbol)) problems.push(`${symbol.name} of ${entry.name} has no doc comment.`);
  }
}

const compilerState = CompilerState.create(configOf(entries[0]));
const current = new Map();
for (const entry of entries) {
  const messageCallback = (message) => {
    message.handled = true;
    if (message.logLevel === 'error') problems.push(message.formatMessageWithLocation(root));
  };
  Extractor.invoke(configOf(entry), { localBuild: true, compilerState, messageCallback });
  const file = `${entry.id}.api.md`;
  current.set(file, readFileSync(join(scratch, file), 'utf8').replace('"ngrx-snap"', `"${entry.name}"`));
}

mkdirSync(reports, { recursive: true });
for (const file of new Set([...current.keys(), ...readdirSync(reports)])) {
  const path = join(reports, file);
  const kept = existsSync(path) ? readFileSync(path, 'utf8').replaceAll('\r\n', '\n') : undefined;
  if (kept === current.get(file)) continue;
  if (check)
    problems.push(`The API differs from api-reports/${file}. If that is meant, run \`npm run api\`.`);
  else if (current.has(file)) writeFileSync(path, current.get(file));
  else rmSync(path);
}
report(
  problems,
  `api-reports/ matches the ${entries.length} entry points, and every public export is documented.`,
);
