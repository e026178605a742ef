// Finds the conditions whose texts do not become part of a key.
import ts from 'typescript';
import { callAround } from './syntax';
import type { Workspace } from './workspace';

/**
 * Whether this is a condition that chooses between two texts, or one that filters keys out. The texts of other
 * conditions count as keys, because `key === 'cart'` may pick one from all that a storage has.
 */
export function givesNoKey(workspace: Workspace, node: ts.Node): boolean {
  const { parent } = node;
  if (parent && ts.isConditionalExpression(parent) && parent.condition === node) {
    return isText(workspace, parent);
  }
  return excludes(workspace, node) && isRequiredByFilter(node);
}

function isText({ checker }: Workspace, node: ts.Node): boolean {
  return checker.isTypeAssignableTo(checker.getTypeAtLocation(node), checker.getStringType());
}

/** Whether this has the form `!kept.includes(key)` or `key !== 'theme'`. */
function excludes(workspace: Workspace, node: ts.Node): boolean {
  if (ts.isPrefixUnaryExpression(node)) {
    return node.operator === ts.SyntaxKind.ExclamationToken && ts.isCallExpression(node.operand);
  }
  return (
    ts.isBinaryExpression(node) && node.operatorToken.getText() === '!==' && isText(workspace, node.right)
  );
}

/** Whether this is the test of a `filter`, or a part of it that is joined by `&&`. */
function isRequiredByFilter({ parent }: ts.Node): boolean {
  if (ts.isBinaryExpression(parent))
    return parent.operatorToken.getText() === '&&' && isRequiredByFilter(parent);
  return ts.isArrowFunction(parent) && !!callAround(parent)?.expression.getText().endsWith('.filter');
}
