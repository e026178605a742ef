// Renames the storage methods, in code, templates and host bindings, on the stores that have just moved.
// Their types tell those from stores that stay, and from anything else that has a method of the same name.
import { posix } from 'node:path';
import ts from 'typescript';
import { callAround, findAll } from '../read/syntax';
import type { Workspace } from '../read/workspace';

const NEW_NAMES: Readonly<Record<string, string>> = {
  readFromStorage: 'loadFromStorage',
  writeToStorage: 'saveToStorage',
};
const OLD_NAME = /\b(readFromStorage|writeToStorage)\b/;
/** A member of something, with the chain of names that leads to it, if it is one. */
const IN_TEMPLATE = /((?:[\w$]+[?!]?\s*\.\s*)*[\w$]+)?[?!]?\s*\.\s*(readFromStorage|writeToStorage)\b/g;

interface Mention {
  readonly path: string;
  readonly start: number;
  readonly name: string;
  /** The type that it is a member of. */
  readonly owner: ts.Type | undefined;
  /** The old name also declares a variable, which keeps it. */
  readonly isShorthand?: boolean;
}

/** Gives the new workspace, or says which mention may or may not be a store's. */
export function renameMembers(workspace: Workspace): Workspace | string {
  const mentions = workspace.files.flatMap((file) => [
    ...inCode(workspace, file),
    ...inTemplates(workspace, file),
  ]);
  const texts = new Map<string, string>();

  for (const { path, start, name, owner, isShorthand } of mentions.sort((a, b) => b.start - a.start)) {
    const type = owner?.getNonNullableType();
    if (!type || type.flags & ts.TypeFlags.Any) {
      return `${workspace.relative(path)} calls ${name} on something whose type is not known, so it cannot be renamed.`;
    }
    const text = texts.get(path) ?? (workspace.texts.get(path) as string);
    // Two components may share a template, in which the name is then replaced already.
    if (type.getProperty(name) || !type.getProperty(NEW_NAMES[name]) || !text.startsWith(name, start))
      continue;
    const renamed = isShorthand ? `${NEW_NAMES[name]}: ${name}` : NEW_NAMES[name];
    texts.set(path, text.slice(0, start) + renamed + text.slice(start + name.length));
  }
  return texts.size ? workspace.with(texts) : workspace;
}

function inCode({ checker }: Workspace, file: ts.SourceFile): Mention[] {
  if (!OLD_NAME.test(file.text)) return [];
  const isName = (node: ts.Node): node is ts.Identifier | ts.StringLiteralLike =>
    (ts.isIdentifier(node) || ts.isStringLiteralLike(node)) && Object.hasOwn(NEW_NAMES, node.text);

  return findAll(file, isName).flatMap((node) => {
    const { parent, text: name } = node;
    const owner = ownerOf(node);
    const start = node.getStart() + (ts.isIdentifier(node) ? 0 : 1);
    const isShorthand = ts.isBindingElement(parent) && !parent.propertyName;
    return owner
      ? [{ path: file.fileName, start, name, owner: checker.getTypeAtLocation(owner), isShorthand }]
      : [];
  });
}

function ownerOf(node: ts.Node): ts.Node | undefined {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) return parent.name === node ? parent.expression : undefined;
  if (ts.isBindingElement(parent))
    return (parent.propertyName ?? parent.name) === node ? parent.parent : undefined;
  if (ts.isIdentifier(node)) return undefined;
  if (ts.isElementAccessExpression(parent)) return parent.expression;
  // As in `spyOn(store, 'writeToStorage')`.
  const [first, second] = callAround(node)?.arguments ?? [];
  return second === node ? first : undefined;
}

function inTemplates(workspace: Workspace, file: ts.SourceFile): Mention[] {
  if (!/template|host/.test(file.text)) return [];
  const { checker, texts } = workspace;

  return findAll(file, ts.isPropertyAssignment).flatMap((property): Mention[] => {
    const { initializer, parent } = property;
    const component = ts.findAncestor(parent, ts.isDecorator)?.parent;
    const option = (ts.isPropertyAssignment(parent.parent) ? parent.parent : property).name.getText();
    if (!component || !/^(template|templateUrl|host)$/.test(option)) return [];
    if (!ts.isStringLiteralLike(initializer)) {
      // The text is put together elsewhere, so a mention in it has no owner.
      const type = checker.getTypeAtLocation(initializer);
      const text = type.isStringLiteral()
        ? type.value
        : ts.isTemplateExpression(initializer)
          ? initializer.getText()
          : '';
      const name = OLD_NAME.exec(text)?.[0];
      return name ? [{ path: file.fileName, start: initializer.getStart(), name, owner: undefined }] : [];
    }
    const isInline = option !== 'templateUrl';
    const path = isInline ? file.fileName : posix.join(posix.dirname(file.fileName), initializer.text);
    const template = isInline ? initializer.getText() : (texts.get(path) ?? '');
    if (!OLD_NAME.test(template)) return [];

    const memberOf = (type: ts.Type | undefined, key: string): ts.Type | undefined => {
      const member = type?.getNonNullableType().getProperty(key);
      return member && checker.getTypeOfSymbol(member);
    };
    return [...template.matchAll(IN_TEMPLATE)].map(({ 0: match, 1: chain, 2: name, index }) => ({
      path,
      name,
      start: (isInline ? initializer.getStart() : 0) + index + match.length - name.length,
      owner: chain
        ?.replace(/^this\./, '')
        .match(/[\w$]+/g)
        ?.reduce(memberOf, checker.getTypeAtLocation(component)),
    }));
  });
}
