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
    return fits ? plain : { [this.#exactName]: JSON.stringify(value) ?? '' };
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
    const { declared, schema } = this;
    const isList = Array.isArray(declared);
    if (!schema)
      return isList ? texts.map((text) => fromText(text, declared[0])) : fromText(texts[0], declared);
    const result = schema['~standard'].validate(isList || texts.length > 1 ? texts : texts[0]);
    return isThenable(result) || result.issues ? declared : result.value;
  }

  #fromJson(text: string): unknown {
    const { declared } = this;
    const value: unknown = text ? JSON.parse(text) : undefined;
    const isList = Array.isArray(value);
    const fitsShape = (declared ?? null) === null || isList === Array.isArray(declared);
    const isUntyped =
      isEmpty(declared) && !this.schema && [value].flat().every((item) => typeof item !== 'object');
    return (value ?? null) === null || (fitsShape && (isEmpty(value) || isUntyped)) ? value : declared;
  }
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
