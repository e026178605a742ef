// The imports of one file: gives each new import a name that is free, and takes out what is no longer used.
import ts from 'typescript';
import { findAll } from '../read/syntax';
import { type Binding, refersTo, type Use } from '../read/uses';
import type { Workspace } from '../read/workspace';
import type { Target } from '../toolkit-exports';
import type { FileEdits } from './file-edits';

interface Added extends Target {
  readonly local: string;
  readonly isType: boolean;
}

const declarationOf = (binding: Binding): ts.ImportDeclaration =>
  ts.findAncestor(binding, ts.isImportDeclaration) as ts.ImportDeclaration;

const moduleOf = ({ moduleSpecifier }: ts.ImportDeclaration): string =>
  (moduleSpecifier as ts.StringLiteral).text;

function specifiersOf({ importClause }: ts.ImportDeclaration): ts.NodeArray<ts.ImportSpecifier> | undefined {
  const named = importClause?.namedBindings;
  return named && ts.isNamedImports(named) ? named.elements : undefined;
}

export class FileImports {
  readonly #edits: FileEdits;
  readonly #declarations: ts.ImportDeclaration[];
  /** The last import that a moving use came from. New imports follow it. */
  readonly #anchor: ts.ImportDeclaration;
  /** Imports that only moving uses refer to. */
  readonly #freed: Set<Binding>;
  readonly #taken: Set<string>;
  readonly #added: Added[] = [];
  readonly #statements = new Set<string>();

  constructor(workspace: Workspace, edits: FileEdits, moving: readonly Use[]) {
    const identifiers = findAll(edits.file, ts.isIdentifier);
    const moves = (node: ts.Node): boolean =>
      moving.some((use) => use.node === node || use.node === node.parent);
    const bindings = [...new Set(moving.map(({ binding }) => binding as Binding))];
    this.#edits = edits;
    this.#declarations = edits.file.statements.filter(ts.isImportDeclaration);
    this.#anchor = bindings.map(declarationOf).reduce((a, b) => (a.pos > b.pos ? a : b));
    this.#freed = new Set(
      bindings.filter((binding) =>
        identifiers.every((node) => moves(node) || !refersTo(workspace, node, binding)),
      ),
    );

    const staysInScope = (node: ts.Identifier): boolean => {
      const { parent } = node;
      const isProperty =
        (ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent)) && parent.name === node;
      return !isProperty && !moves(node) && !this.#freed.has(parent as Binding);
    };
    this.#taken = new Set(identifiers.filter(staysInScope).map(({ text }) => text));
  }

  /** The name that `target` has in this file. It keeps the alias, if any, that `use` was imported under. */
  nameOf(target: Target, use?: Use): string {
    const binding = use?.binding;
    const isType = !!binding && ts.isTypeOnlyImportDeclaration(binding);
    const isFreed = !!binding && ts.isImportSpecifier(binding) && this.#freed.has(binding);
    const keepsName = isFreed && (binding.name.text !== use?.name || use.name === target.name);
    const known = [...this.#added, ...this.#existing()].find(
      ({ name, from, local, isType: onlyType }) =>
        name === target.name &&
        from === target.from &&
        (isType || !onlyType) &&
        (!keepsName || local === binding.name.text),
    );
    if (known) return known.local;

    const isUsed = keepsName && this.#added.some(({ local }) => local === binding.name.text);
    const local = keepsName && !isUsed ? binding.name.text : this.#freeName(target.name);
    this.#taken.add(local);
    this.#added.push({ ...target, local, isType });
    return local;
  }

  /** Declares a constant below the imports, and returns its name. */
  declare(use: Use, statement: (name: string) => string): string {
    const binding = use.binding as Binding;
    const name =
      ts.isImportSpecifier(binding) && this.#freed.has(binding)
        ? binding.name.text
        : this.#freeName(use.name);
    this.#statements.add(statement(name) + this.#semicolon);
    return name;
  }

  write(): void {
    const edits = this.#edits;
    const { lineEnd } = edits;
    const lines = [...new Set(this.#added.map(({ from }) => from))]
      .sort()
      .flatMap((from) => this.#import(from));

    for (const declaration of new Set([...this.#freed].map(declarationOf).concat(this.#anchor))) {
      const specifiers = specifiersOf(declaration);
      const removed = specifiers?.filter((specifier) => this.#freed.has(specifier)) ?? [];
      const isEmpty = specifiers
        ? removed.length === specifiers.length
        : this.#freed.has(declaration.importClause?.namedBindings as Binding);
      const following = declaration === this.#anchor ? lines : [];
      const defaultName = declaration.importClause?.name?.text;

      if (!isEmpty) {
        if (specifiers) edits.removeFromList(specifiers, removed);
        edits.insert(this.#endOfLine(declaration), following.map((line) => lineEnd + line).join(''));
      } else if (defaultName || following.length) {
        const kept = defaultName ? [this.#line(defaultName, moduleOf(declaration))] : [];
        edits.replace(declaration, [...kept, ...following].join(lineEnd));
      } else edits.removeStatement(declaration);
    }
    const last = this.#declarations[this.#declarations.length - 1];
    for (const statement of this.#statements)
      edits.insert(this.#endOfLine(last), lineEnd + lineEnd + statement);
  }

  /** Adds to the file's import from this module if it has one, and else returns the line for a new one. */
  #import(from: string): string[] {
    const names = this.#added
      .filter((added) => added.from === from)
      .sort((a, b) => a.name.localeCompare(b.name, 'en'))
      .map(
        ({ name, local, isType }) => `${isType ? 'type ' : ''}${name}${local === name ? '' : ` as ${local}`}`,
      );
    const existing = this.#declarations.find(
      (other) => moduleOf(other) === from && specifiersOf(other)?.length && !other.importClause?.isTypeOnly,
    );
    const last = existing && specifiersOf(existing)?.at(-1);
    if (!last) return [this.#line(`{ ${names.join(', ')} }`, from)];
    this.#edits.insert(last.end, names.map((name) => `,${this.#edits.separatorAt(last)}${name}`).join(''));
    return [];
  }

  #existing(): Added[] {
    return this.#declarations.flatMap((declaration) =>
      (specifiersOf(declaration) ?? []).map((specifier) => ({
        name: (specifier.propertyName ?? specifier.name).text,
        from: moduleOf(declaration),
        local: specifier.name.text,
        isType: ts.isTypeOnlyImportDeclaration(specifier),
      })),
    );
  }

  #freeName(name: string): string {
    return this.#taken.has(name) ? this.#freeName(`snap${name[0].toUpperCase()}${name.slice(1)}`) : name;
  }

  #line(clause: string, from: string): string {
    return `import ${clause} from ${this.#edits.quoted(from)}${this.#semicolon}`;
  }

  get #semicolon(): string {
    return this.#anchor.getText().endsWith(';') ? ';' : '';
  }

  /** After any comment on the statement's own line. */
  #endOfLine({ end }: ts.Node): number {
    return ts.getTrailingCommentRanges(this.#edits.file.text, end)?.at(-1)?.end ?? end;
  }
}
