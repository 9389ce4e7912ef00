// A JSON Schema while it is being put together: in draft 2020-12, and with shared parts in place of references.
import { isObject } from '../../core/values';

export type Keywords = Readonly<Record<string, unknown>>;

export type Fragment = Keywords | Shared;

/** A part that may be used in several places, or inside itself. It is made when it is first looked into. */
export class Shared {
  #content: Fragment | undefined;

  /** @param name Set if it is to be a named definition, however often it is used. */
  constructor(
    private readonly make: () => Fragment,
    readonly name?: string,
  ) {}

  get content(): Fragment {
    if (!this.#content) {
      // A loop of tokens looks into itself meanwhile.
      this.#content = {};
      this.#content = this.make();
    }
    return this.#content;
  }
}

/** The keywords of a fragment. Where `named` is false, a named definition is not looked into and gives none. */
export function keywordsOf(fragment: Fragment, named = true): Keywords | undefined {
  const seen = new Set<Shared>();
  let inner = fragment;
  for (; inner instanceof Shared; inner = inner.content) {
    if (seen.has(inner) || (!named && inner.name !== undefined)) return undefined;
    seen.add(inner);
  }
  return inner;
}

const ONE = [
  'items',
  'additionalItems',
  'additionalProperties',
  'contains',
  'propertyNames',
  'not',
  'if',
  'then',
  'else',
  'unevaluatedItems',
  'unevaluatedProperties',
  'contentSchema',
];
const LISTS = ['anyOf', 'oneOf', 'allOf', 'prefixItems'];
const MAPS = ['properties', 'patternProperties', 'dependentSchemas'];

/** A copy with `map` applied to each subschema. Other keywords hold data, in which `$ref` means nothing. */
export function mapSubschemas(
  keywords: Keywords,
  map: (subschema: Fragment, keyword: string) => unknown,
): Record<string, unknown> {
  return mapValues(keywords, (value, keyword) => {
    const each = (inner: unknown): unknown => (isObject(inner) ? map(inner as Fragment, keyword) : inner);
    if (MAPS.includes(keyword) && isObject(value)) return mapValues(value, each);
    if (ONE.includes(keyword) || LISTS.includes(keyword))
      return Array.isArray(value) ? value.map(each) : each(value);
    return isObject(value) ? (JSON.parse(JSON.stringify(value)) as unknown) : value;
  });
}

function mapValues(object: object, map: (value: unknown, key: string) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));
}

export function listIn(keywords: Keywords, name: string): Fragment[] {
  return (keywords[name] ?? []) as Fragment[];
}
