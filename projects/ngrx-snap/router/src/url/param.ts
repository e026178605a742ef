// One query parameter: how its value is written and read. The declared value gives the type. What that type's text
// cannot say, such as `null` or an empty list, goes as JSON under the name with a tilde.

import type { StandardSchemaV1 } from '@standard-schema/spec';
import { deepEqual, isPlainObject, isThenable } from 'ngrx-snap/internal';

export type Texts = Record<string, string | string[]>;

/** What was read, which may itself be `undefined`. */
type Found = { readonly value: unknown } | undefined;

export class Param {
  readonly #jsonName: string;

  constructor(
    readonly name: string,
    readonly declared: unknown,
    private readonly schema?: StandardSchemaV1,
  ) {
    this.#jsonName = `${name}~`;
  }

  get names(): string[] {
    return [this.name, this.#jsonName];
  }

  /** The declared value is left out. */
  write(value: unknown): Texts {
    if (deepEqual(value, this.declared)) return {};
    const texts = [value].flat().map(toText);
    // The router reads a parameter that stands once as text, and not as a list.
    const plain = { [this.name]: texts.length === 1 ? texts[0] : texts };
    const canBeText = !isEmpty(value) && !texts.some(hasHalfCharacter);
    const fits = canBeText && (this.schema || deepEqual(this.read(plain), value));
    return fits ? plain : { [this.#jsonName]: toJson(value) };
  }

  /** A value that is missing or cannot be read gives the declared one. */
  read(texts: Texts): unknown {
    return (this.#find(texts) ?? { value: this.declared }).value;
  }

  /** Whether it is there, and can be read. */
  isIn(texts: Texts): boolean {
    return !!this.#find(texts);
  }

  comesBack(value: unknown): boolean {
    if (deepEqual(value, this.declared)) return true;
    const found = this.#find(this.write(value));
    return !!found && (!!this.schema || deepEqual(found.value, value) || hasTypeOf(value, found.value));
  }

  #find(texts: Texts): Found {
    const [plain, json] = this.names.map((name) => (Object.hasOwn(texts, name) ? [texts[name]].flat() : []));
    try {
      if (plain.length) return this.#fromTexts(plain);
      if (json.length) return this.#fromJson(json[0]);
    } catch {
      // Anybody can type a URL.
    }
    return undefined;
  }

  #fromTexts(texts: string[]): Found {
    const { declared, schema } = this;
    const isList = Array.isArray(declared);
    if (!schema)
      return {
        value: isList ? texts.map((text) => fromText(text, declared[0])) : fromText(texts[0], declared),
      };
    // Where `null` is declared, one text may still be a list of one.
    return (isList || texts.length > 1 ? undefined : validate(schema, texts[0])) ?? validate(schema, texts);
  }

  #fromJson(text: string): Found {
    const { declared, schema } = this;
    const value = parseJson(text);
    // A schema reads text, so only empty values are written as JSON. It may refuse them, but not change them.
    const isAllowed = !schema || (isEmpty(value) && validate(schema, value));
    return isAllowed && hasTypeOf(declared, value) ? { value } : undefined;
  }
}

function validate(schema: StandardSchemaV1, input: unknown): Found {
  const result = schema['~standard'].validate(input);
  return isThenable(result) || result.issues ? undefined : result;
}

/** Text that was cut in the middle of an emoji cannot be encoded for a URL. JSON escapes it. */
function hasHalfCharacter(text: string): boolean {
  return /\p{Surrogate}/u.test(text);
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
