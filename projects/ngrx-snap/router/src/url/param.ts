// One query parameter: how its value is written and read. The declared value gives the type. What that type's text
// cannot say, such as `null` or an empty list, goes as JSON under the name with a tilde.

import type { StandardSchemaV1 } from '@standard-schema/spec';
import { deepEqual, isPlainObject, isThenable } from 'ngrx-snap/internal';

export type Texts = Record<string, string | string[]>;

export class Param {
  readonly #exactName: string;

  constructor(
    readonly name: string,
    readonly declared: unknown,
    private readonly schema?: StandardSchemaV1,
  ) {
    this.#exactName = `${name}~`;
  }

  get names(): string[] {
    return [this.name, this.#exactName];
  }

  /** The declared value is left out. */
  write(value: unknown): Texts {
    if (deepEqual(value, this.declared)) return {};
    const plain = { [this.name]: Array.isArray(value) ? value.map(toText) : toText(value) };
    const fits = !isEmpty(value) && (this.schema || deepEqual(this.read(plain), value));
    return fits ? plain : { [this.#exactName]: toJson(value) };
  }

  /** Without a schema, a value of another type than the declared one is taken for a mistake in the URL. */
  refuses(value: unknown): boolean {
    return !this.schema && !hasTypeOf(this.declared, value);
  }

  /** A value that is missing or cannot be read gives the declared one. */
  read(texts: Texts): unknown {
    const [plain, exact] = this.names.map((name) => (Object.hasOwn(texts, name) ? [texts[name]].flat() : []));
    try {
      if (plain.length) return this.#fromTexts(plain);
      if (exact.length) return this.#fromJson(exact[0]);
    } catch {
      // Anybody can type a URL.
    }
    return this.declared;
  }

  #fromTexts(texts: string[]): unknown {
    const { declared } = this;
    const isList = Array.isArray(declared);
    if (this.schema) return validate(this.schema, isList || texts.length > 1 ? texts : texts[0]);
    return isList ? texts.map((text) => fromText(text, declared[0])) : fromText(texts[0], declared);
  }

  #fromJson(text: string): unknown {
    const value = parseJson(text);
    // A schema reads text, so only empty values are written as JSON. It may refuse them, but not change them.
    if (this.schema) validate(this.schema, value);
    return hasTypeOf(this.declared, value) && (!this.schema || isEmpty(value)) ? value : this.declared;
  }
}

/** The schema's output, or throws. */
function validate(schema: StandardSchemaV1, input: unknown): unknown {
  const result = schema['~standard'].validate(input);
  if (isThenable(result) || result.issues) throw new TypeError();
  return result.value;
}

/** JSON in which a date is `{"$date": text}`, and `undefined` is no text. */
function toJson(value: unknown): string {
  function tagDates(this: Record<string, unknown>, key: string, json: unknown): unknown {
    return this[key] instanceof Date ? { $date: json } : json;
  }
  return JSON.stringify(value, tagDates) ?? '';
}

function parseJson(text: string): unknown {
  return text
    ? JSON.parse(text, (_, json) => (json?.$date ? fromText(json.$date, new Date()) : json))
    : undefined;
}

/** At any depth, `null` and `undefined` go with every type. */
function hasTypeOf(sample: unknown, value: unknown): boolean {
  if ((sample ?? null) === null || (value ?? null) === null) return true;
  if (Array.isArray(sample)) return Array.isArray(value) && value.every((item) => hasTypeOf(sample[0], item));
  if (isPlainObject(sample))
    return isPlainObject(value) && Object.keys(sample).every((key) => hasTypeOf(sample[key], value[key]));
  return Object.getPrototypeOf(sample) === Object.getPrototypeOf(value);
}

function isEmpty(value: unknown): boolean {
  return value === null || value === undefined || (Array.isArray(value) && !value.length);
}

function toText(value: unknown): string {
  if (value instanceof Date) return value.toJSON() ?? '';
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** Reads a text as a value of the sample's type, or throws. */
function fromText(text: string, sample: unknown): unknown {
  if (typeof sample === 'string' || isEmpty(sample)) return text;
  if (typeof sample === 'number' && text.trim() && !Number.isNaN(+text)) return +text;
  if (typeof sample === 'boolean' && ['true', 'false'].includes(text)) return text === 'true';
  if (sample instanceof Date && /^[+-]?\d{4,}-/.test(text) && !Number.isNaN(Date.parse(text)))
    return new Date(text);
  if (isPlainObject(sample)) {
    const value = JSON.parse(text);
    const keepsType = (key: string): boolean =>
      isEmpty(sample[key]) || typeof value[key] === typeof sample[key];
    if (isPlainObject(value) && Object.keys(sample).every(keepsType)) return value;
  }
  throw new TypeError(text);
}
