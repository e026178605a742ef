// Changes to one file's text. Everything outside them stays byte for byte, and no comment is lost.
import ts from 'typescript';

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export class FileEdits {
  readonly lineEnd: string;
  /** The quote of the file's first import. */
  readonly #quote: string;
  #edits: Edit[] = [];

  constructor(readonly file: ts.SourceFile) {
    this.lineEnd = file.text.includes('\r\n') ? '\r\n' : '\n';
    this.#quote = file.statements.find(ts.isImportDeclaration)?.moduleSpecifier.getText()[0] ?? "'";
  }

  quoted(text: string): string {
    const escaped = JSON.stringify(text).slice(1, -1);
    return this.#quote === '"' ? `"${escaped}"` : `'${escaped.replaceAll("'", "\\'")}'`;
  }

  insert(position: number, text: string): void {
    this.#edits.push({ start: position, end: position, text });
  }

  /** Comments inside the node go in front of the new text, unless that has them. */
  replace(node: ts.Node, text: string): void {
    const comments = this.#commentsIn(node).filter((comment) => !text.includes(comment));
    const gapAfter = (comment: string): string =>
      comment.startsWith('//') ? this.#newLineAt(node) : text && ' ';
    const kept = comments.map((comment) => comment + gapAfter(comment)).join('');
    this.#edits.push({ start: node.getStart(), end: node.end, text: kept + text });
  }

  /** Removes a statement, and its line if nothing else is on it. */
  removeStatement(node: ts.Node): void {
    this.replace(node, '');
    const rest = /^[ \t]*(\r?\n)?/.exec(this.file.text.slice(node.end))?.[0] ?? '';
    this.#edits.push({ start: node.end, end: node.end + rest.length, text: '' });
  }

  /** Removes arguments or import specifiers, with their commas. At least one must be left. */
  removeFromList(list: ts.NodeArray<ts.Node>, removed: readonly ts.Node[]): void {
    const lastKept = list.filter((node) => !removed.includes(node)).at(-1);
    for (const node of removed) {
      this.replace(node, '');
      this.#removeComma(node);
      this.#removeSpace(node, {
        hasKeptBefore: list.slice(0, list.indexOf(node)).some((other) => !removed.includes(other)),
      });
    }
    if (lastKept && lastKept !== list.at(-1) && !list.hasTrailingComma) this.#removeComma(lastKept);
  }

  /** Makes an argument the last one, with the edits that it has so far. */
  moveToEnd(list: ts.NodeArray<ts.Node>, node: ts.Node): void {
    const last = list[list.length - 1];
    if (node === last) return;
    const isInside = ({ start, end }: Edit): boolean => start >= node.getStart() && end <= node.end;
    const text = this.#render(this.#edits.filter(isInside), node.getStart(), node.end);
    this.#edits = this.#edits.filter((edit) => !isInside(edit));
    this.#edits.push({ start: node.getStart(), end: node.end, text: '' });
    this.#removeComma(node);
    this.#removeSpace(node, { hasKeptBefore: node !== list[0] });
    this.insert(last.end, `,${this.separatorAt(last)}${text}`);
  }

  /** A new line with the node's indentation if the node starts a line, and else a space. */
  separatorAt(node: ts.Node): string {
    return this.file.text.slice(node.pos, node.getStart()).includes('\n') ? this.#newLineAt(node) : ' ';
  }

  apply(): string {
    return this.#render(this.#edits, 0, this.file.text.length);
  }

  #render(edits: Edit[], from: number, to: number): string {
    let result = '';
    let position = from;
    for (const { start, end, text } of [...edits].sort((a, b) => a.start - b.start || a.end - b.end)) {
      result += this.file.text.slice(position, Math.max(position, start)) + text;
      position = Math.max(position, end);
    }
    return result + this.file.text.slice(position, to);
  }

  #commaAfter(node: ts.Node): ts.Node | undefined {
    const siblings = node.parent
      .getChildren()
      .flatMap((child) => (child.kind === ts.SyntaxKind.SyntaxList ? child.getChildren() : []));
    const next = siblings[siblings.indexOf(node) + 1];
    return next?.kind === ts.SyntaxKind.CommaToken ? next : undefined;
  }

  #removeComma(node: ts.Node): void {
    const comma = this.#commaAfter(node);
    if (comma) this.#edits.push({ start: comma.getStart(), end: comma.end, text: '' });
  }

  /** Removes the white space on one side of a list's element: never the line end of a comment. */
  #removeSpace(node: ts.Node, { hasKeptBefore }: { hasKeptBefore: boolean }): void {
    const { text } = this.file;
    const after = this.#commaAfter(node)?.end ?? node.end;
    const space = /^\s*/.exec(text.slice(after))?.[0] ?? '';
    const commentFollows = text[after + space.length] === '/';
    if (hasKeptBefore && !commentFollows && !text.slice(node.pos, node.getStart()).trim()) {
      this.#edits.push({ start: node.pos, end: node.getStart(), text: '' });
    } else this.#edits.push({ start: after, end: after + space.length, text: '' });
  }

  #newLineAt(node: ts.Node): string {
    const { text } = this.file;
    const line = text.slice(text.lastIndexOf('\n', node.getStart()) + 1, node.getStart());
    return this.lineEnd + (/^[ \t]*/.exec(line)?.[0] ?? '');
  }

  #commentsIn(node: ts.Node): string[] {
    const { text } = this.file;
    const comments = new Map<number, string>();
    const visit = (inner: ts.Node): void => {
      const ranges = [
        ts.getTrailingCommentRanges(text, inner.pos),
        ts.getLeadingCommentRanges(text, inner.pos),
      ];
      for (const { pos, end } of ranges.flatMap((found) => found ?? [])) {
        if (pos >= node.getStart() && end <= node.end) comments.set(pos, text.slice(pos, end));
      }
      if (!ts.isJSDoc(inner)) inner.getChildren().forEach(visit);
    };
    visit(node);
    return [...comments.values()];
  }
}
