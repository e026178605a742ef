// JSON has no room for files, so a body that holds one is sent as form data.

import { isPlainObject } from 'ngrx-snap/internal';
import type { Fields } from '../../rows/fields';

export function isFormData(value: unknown): value is FormData {
  return typeof FormData !== 'undefined' && value instanceof FormData;
}

/** Whether a body is form data, or has a file at any depth. */
export function isMultipart(body: unknown): boolean {
  if (typeof body !== 'object' || !body) return false;
  if (isFormData(body) || body instanceof Blob) return true;
  // A value with `toJSON` says itself what is sent of it, and may refer to itself.
  return !('toJSON' in body) && Object.values(body).some(isMultipart);
}

/** A list repeats its name, `null` is empty, and an object is JSON unless it holds a file: then it is `name[key]`. */
export function toFormData(body: unknown): FormData {
  if (isFormData(body)) return body;
  const form = new FormData();

  function append(name: string, value: unknown): void {
    if (value instanceof Blob) return form.append(name, value);
    if (Array.isArray(value) && !value.some(isPlainObject))
      return value.forEach((item) => append(name, item));
    if (isMultipart(value))
      return Object.entries(value as Fields).forEach(([key, part]) => append(`${name}[${key}]`, part));
    if (value === undefined) return;
    const plain: unknown = JSON.parse(JSON.stringify(value)) ?? '';
    form.append(name, typeof plain === 'string' ? plain : JSON.stringify(plain));
  }

  for (const [name, value] of Object.entries(body as Fields)) append(name, value);
  return form;
}
