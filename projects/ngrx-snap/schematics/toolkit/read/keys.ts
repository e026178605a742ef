// Works out which texts the key of a record may have, by following it back through the app's code.
import ts from 'typescript';
import { givesNoKey } from './key-tests';
import { originsOf } from './origins/origins-of';
import type { Callers } from './origins/parameters';
import { constantText, isCall, type Read } from './origins/read';
import { ownDeclarations, symbolOf } from './syntax';
import type { Workspace } from './workspace';

/** Each possible text, with the code that writes it. */
type Texts = ReadonlyMap<string, ts.Node>;

export interface Key {
  readonly texts: Texts;
  /** The variable or property that the key is taken from, or else its code. */
  readonly name: ts.Symbol | string;
}

/** The calls that led to a part of a key, and the answers so far, which only hold inside those calls. */
interface Scope {
  readonly callers: Callers;
  readonly known: Map<ts.Node, Texts>;
  readonly depth: number;
  /** How many more texts the search for the whole key may look at. */
  readonly budget: { left: number };
}

/** This stands for a text, or a part of one, that is only known at run time. */
const UNKNOWN = '\0';
/** A key that is joined from more combinations than this counts as unknown. */
const MOST_TEXTS = 10_000;
/** Functions that call each other can give texts without end. Past this many, further parts count as unknown. */
const BUDGET = 100_000;
/** Deeper calls, and recursive ones, get no scope of their own, because walking every order of calls takes too long. */
const MAX_DEPTH = 3;

export function readKey(workspace: Workspace, node: ts.Expression): Key {
  const scope: Scope = { callers: new Map(), known: new Map(), depth: 0, budget: { left: BUDGET } };
  const texts = textsOf(workspace, node, scope);
  return { texts, name: symbolOf(workspace, node) ?? node.getText() };
}

/** Whether the key may also have a text that was not found. */
export function isComputed({ texts }: Key): boolean {
  return [...texts.keys()].some((text) => text.includes(UNKNOWN));
}

/**
 * Finds a text that both keys may have, and returns the code that writes it for `key`.
 * Two texts with unknown parts match if their known parts do, as `cart-${id}` and `cart-${user}` do.
 */
export function sharedText(key: Key, other: Key): ts.Node | undefined {
  return [...key.texts].find(([text]) => text !== UNKNOWN && other.texts.has(text))?.[1];
}

export function mayBeSame(key: Key, other: Key): boolean {
  return key.name === other.name || !!sharedText(key, other);
}

/** A node that leads back to itself finds an unknown text there. */
function textsOf(workspace: Workspace, start: ts.Node, outer: Scope): Texts {
  const { known, budget } = outer;
  if (budget.left <= 0) return new Map([[UNKNOWN, start]]);
  const answer = known.get(start);
  if (answer) return answer;
  known.set(start, new Map([[UNKNOWN, start]]));

  const isEnd = ({ node }: Read): boolean => givesNoKey(workspace, node) || !!partsOf(workspace, node);
  const callers = new Map(outer.callers);
  const reads = [...originsOf(workspace, { node: start, path: [] }, isEnd, callers)];
  const entered = [...callers.keys()].filter((callee) => callers.get(callee) !== outer.callers.get(callee));
  const callsItself = entered.some((callee) =>
    [...(callers.get(callee) ?? [])].some((call) => ts.findAncestor(call, (node) => node === callee)),
  );
  const opensScope = entered.length > 0 && !callsItself && outer.depth < MAX_DEPTH;
  const scope: Scope = opensScope ? { callers, known: new Map(), depth: outer.depth + 1, budget } : outer;

  const texts = new Map<string, ts.Node>();
  for (const { node } of reads.filter((read) => !givesNoKey(workspace, read.node))) {
    const parts = partsOf(workspace, node)?.map((part) =>
      typeof part === 'string' ? [part] : [...textsOf(workspace, part, scope).keys()],
    );
    for (const text of parts?.reduce(join) ?? []) texts.set(text, node);
    if (!parts && mayVary(workspace, node, callers)) texts.set(UNKNOWN, node);
  }
  budget.left -= texts.size;
  known.set(start, texts.size ? texts : new Map([[UNKNOWN, start]]));
  return known.get(start) as Texts;
}

/** The text of a constant, or the parts that `+` or a template joins. Any other node gives `undefined`. */
function partsOf({ checker }: Workspace, node: ts.Node): (string | ts.Node)[] | undefined {
  if (ts.isStringLiteralLike(node) || ts.isNumericLiteral(node)) return [node.text];
  const text = ts.isExpression(node) ? constantText(checker, node) : undefined;
  if (text !== undefined) return [text];
  if (ts.isTemplateExpression(node)) {
    return [node.head.text, ...node.templateSpans.flatMap((span) => [span.expression, span.literal.text])];
  }
  const isSum = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken;
  return isSum ? [node.left, node.right] : undefined;
}

function join(starts: string[], ends: string[]): string[] {
  if (starts.length * ends.length > MOST_TEXTS) return [UNKNOWN];
  return starts.flatMap((start) => ends.map((end) => start + end));
}

/** The app's constants, initialized fields and the parameters of a known call have no other value than those found. */
function mayVary(workspace: Workspace, node: ts.Node, callers: Callers): boolean {
  if (ts.isIdentifier(node)) return !ownDeclarations(workspace, symbolOf(workspace, node)).length;
  if (ts.isVariableDeclaration(node)) return !node.initializer || !(node.parent.flags & ts.NodeFlags.Const);
  if (ts.isPropertyDeclaration(node)) return !node.initializer;
  return isCall(node) || (ts.isParameter(node) && !callers.has(node.parent));
}
