// Reads the messages out of the body of a refused write, in the shapes of the usual backends. `fieldErrors` calls it.

import { type Fields, isFields } from '../../rows/fields';
import { at } from './envelope';

export type Message = [path: readonly unknown[], text: unknown];

/** The names that Django, Rails and Pydantic have for the row as a whole. */
const WHOLE_ROW = ['non_field_errors', '__all__', 'base', '__root__'];
/** As text or a number, these describe the error and are no fields of the row. */
const ABOUT_THE_ERROR = ['status', 'statusCode', 'code', 'message', 'error', 'detail', 'errors'];

export function messagesIn(body: unknown): Message[] {
  if (!isFields(body)) return Array.isArray(body) ? inTree(body) : [];
  const { errors, error, detail, data, message, status, title } = body;

  const lists = [errors, detail, data, at(error, 'details'), at(error, 'details', 'errors')];
  const list = lists.find((one) => Array.isArray(one) && one.some((item) => textOf(item) !== undefined));
  if (list) return (list as unknown[]).filter(isFields).map(fromItem);
  if (textOf(error) !== undefined) return [fromItem(error as Fields)];

  // ASP.NET names the properties of its classes, which start in upper case where those of its JSON do not.
  const isAspNet = typeof title === 'string' && typeof status === 'number';
  const inErrors = inTree(errors).map(([path, text]): Message => [
    isAspNet ? path.map(lowerFirst) : path,
    text,
  ]);
  if (inErrors.length) return inErrors;

  const isFieldMap = ABOUT_THE_ERROR.every((key) => body[key] === undefined || typeof body[key] === 'object');
  if (isFieldMap) return inTree(body);
  const inData = inTree(data);
  return inData.length ? inData : [detail ?? message ?? []].flat().map((text) => [[], text]);
}

/** Messages under the names of their fields, at any depth: Django, Rails, Laravel and ASP.NET. */
function inTree(value: unknown, path: readonly unknown[] = []): Message[] {
  const text = typeof value === 'string' ? value : textOf(value);
  if (text !== undefined) return [[path, text]];
  if (Array.isArray(value)) {
    const isMessage = (item: unknown): boolean => typeof item === 'string' || textOf(item) !== undefined;
    return value.flatMap((item, index) => inTree(item, isMessage(item) ? path : [...path, index]));
  }
  return Object.entries(isFields(value) ? value : {}).flatMap(([key, part]) =>
    inTree(part, WHOLE_ROW.includes(key) ? path : [...path, ...stepsOf(key)]),
  );
}

/** A message that names its own field. */
function fromItem(item: Fields): Message {
  const { loc, path, instancePath, target, field, property, param } = item;
  const text = textOf(item);
  // FastAPI starts with the part of the request.
  if (Array.isArray(loc)) return [loc.slice(1).filter((step) => !WHOLE_ROW.includes(step)), text];
  if (Array.isArray(path)) return [path, text];

  // Feathers names the object, and apart from it a property that is missing or too many.
  const child = at(item, 'params', 'missingProperty') ?? at(item, 'params', 'additionalProperty') ?? [];
  if (typeof instancePath === 'string') return [[...stepsOfPointer(instancePath), child].flat(), text];

  const pointer = at(item, 'source', 'pointer');
  if (typeof pointer === 'string')
    return [stepsOfPointer(pointer.replace(/^\/data(\/attributes|\/relationships)?(?=\/|$)/, '')), text];
  const name = [target, field, property, param, at(item, 'extensions', 'field')].find(
    (one) => typeof one === 'string',
  );
  return [stepsOf(name ?? ''), text];
}

function textOf(item: unknown): string | undefined {
  // JSON:API's `title` counts only beside its other members, since a row may have a field of that name.
  const hasTitle = ['source', 'status', 'code'].some((key) => at(item, key));
  const keys = ['defaultMessage', 'message', 'msg', 'detail', ...(hasTitle ? ['title'] : [])];
  const texts = [...keys.map((key) => at(item, key)), at(item, 'field') && at(item, 'code')];
  return texts.find((text) => typeof text === 'string');
}

/** The steps of `lines[0].count`, OData's `author/name` and ASP.NET's `$.price`. */
function stepsOf(name: string): string[] {
  return name.split(/[./[\]]/).filter((step) => step && step !== '$');
}

function stepsOfPointer(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** As .NET does: `Title` becomes `title`, and `ISBNCode` becomes `isbnCode`. */
function lowerFirst(step: unknown): string {
  return String(step).replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (start) => start.toLowerCase());
}
