// npm run check:docs [-- <file.md>...]
// Compiles each page's `ts` blocks and `<!-- given ... -->` comments as one module against the built package,
// templates included, and follows its relative links. A block that opens with ```ts file=name.ts is a module of
// that name instead, which the page's other blocks can import.
import { performCompilation, readConfiguration } from '@angular/compiler-cli';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';
import { builtManifest, report, root } from './workspace.mjs';

const UNNAMED_MODULE = 'page.ts';

/** A page as prose and as modules by name. In each, the others' lines are blank, so positions carry over. */
function readPage(path) {
  const prose = [];
  const modules = new Map();
  let block;
  for (const line of readFileSync(path, 'utf8').split(/\r?\n/)) {
    if (block?.end.test(line)) block = undefined;
    else if (block) {
      if (block.module) {
        if (!modules.has(block.module)) modules.set(block.module, []);
        modules.get(block.module)[prose.length] = line;
      }
      prose.push('');
      continue;
    } else block = blockOpenedBy(line);
    prose.push(block ? '' : line);
  }
  return { path, prose, modules, unclosed: !!block };
}

function blockOpenedBy(line) {
  if (/^\s*<!--\s*given\s*$/.test(line)) return { module: UNNAMED_MODULE, end: /^\s*-->/ };
  const [, fence, language] = /^\s*(`{3,}|~{3,})\s*(\w*)[^`]*$/.exec(line) ?? [];
  const module =
    /^(ts|typescript)$/.test(language) && (/ file=([\w-]+\.ts)/.exec(line)?.[1] ?? UNNAMED_MODULE);
  return fence && { module, end: new RegExp(`^\\s*${fence}+\\s*$`) };
}

function compileErrors(pages) {
  // Inside the checkout, where `ngrx-snap` resolves to the built package through the root manifest's `exports`.
  mkdirSync(join(root, 'out-tsc'), { recursive: true });
  const folder = mkdtempSync(join(root, 'out-tsc/docs-'));
  try {
    const pageOfFile = new Map();
    for (const [index, page] of pages.entries()) {
      mkdirSync(join(folder, `page-${index}`));
      for (const [name, lines] of page.modules) {
        const file = join(folder, `page-${index}`, name);
        writeFileSync(file, `${lines.join('\n')}\nexport {};`);
        pageOfFile.set(file, page);
      }
    }
    if (!pageOfFile.size) return [];
    const { options } = readConfiguration(join(root, 'tsconfig.json'));
    const { diagnostics } = performCompilation({
      rootNames: [...pageOfFile.keys()],
      options: { ...options, paths: {}, types: ['jest'], noEmit: true },
      gatherDiagnostics: (program) => [
        ...ts.getPreEmitDiagnostics(program.getTsProgram()),
        ...program.getNgSemanticDiagnostics(),
      ],
    });
    return diagnostics.map(({ file, start, messageText }) => {
      const message = ts.flattenDiagnosticMessageText(messageText, '\n');
      if (!file) return message;
      const { line, character } = file.getLineAndCharacterOfPosition(start);
      const path = pageOfFile.get(resolve(file.fileName))?.path ?? file.fileName;
      return `${relative(root, path)}:${line + 1}:${character + 1} ${message}`;
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The anchors that GitHub and npm give a page's headings. */
function anchorsOf({ prose }) {
  const anchors = new Set();
  for (const [, heading] of prose.join('\n').matchAll(/^#+ +(.*?) *$/gm)) {
    const slug = heading
      .toLowerCase()
      .replace(/\]\([^)]*\)|[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let count = 1; anchors.has(anchor); count++) anchor = `${slug}-${count}`;
    anchors.add(anchor);
  }
  return anchors;
}

function linkErrors({ path, prose }) {
  const links = /\]\(<?([^)\s>]+)|^\[[^\]^]+\]: *(\S+)|\b(?:src|href)="([^"]+)"/g;
  return prose.flatMap((line, index) =>
    [...line.replace(/`[^`]*`/g, '').matchAll(links)].flatMap(([, ...groups]) => {
      const link = groups.find(Boolean);
      if (/^([a-z]+:|\/\/)/i.test(link)) return [];
      const [file, anchor] = link.split('#').map(decodeURIComponent);
      const target = file ? resolve(dirname(path), file) : path;
      const found =
        existsSync(target) && (!anchor || !target.endsWith('.md') || anchorsOf(readPage(target)).has(anchor));
      return found ? [] : `${relative(root, path)}:${index + 1} The link to ${link} leads nowhere.`;
    }),
  );
}

builtManifest();
const named = process.argv.slice(2);
const allPages = () => [
  join(root, 'README.md'),
  ...readdirSync(join(root, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(root, 'docs', name)),
];
const paths = named.length ? named.map((name) => resolve(name)) : allPages();
const pages = paths.filter(existsSync).map(readPage);

report(
  [
    ...paths.filter((path) => !existsSync(path)).map((path) => `${relative(root, path)} does not exist.`),
    ...pages
      .filter((page) => page.unclosed)
      .map(({ path }) => `${relative(root, path)} has an unclosed block.`),
    ...compileErrors(pages),
    ...pages.flatMap(linkErrors),
  ],
  `The examples compile and the links hold. Pages checked: ${pages.length}.`,
);
