// A fragment is a JSON Schema under construction, written with the keywords of draft 2020-12. It has no `$ref` yet.
// Where the finished document may have a `$ref`, the fragment holds a `SharedFragment` object.
import { isObject } from '../../core/values';

export type Keywords = Readonly<Record<string, unknown>>;

export type Fragment = Keywords | SharedFragment;

/** How many nested unions a function looks into. A limit is needed because a union may contain itself. */
export const MAX_UNION_DEPTH = 4;

/** A fragment that may be used in several places, or inside itself. Its content is made on first use. */
export class SharedFragment {
  #content: Fragment | undefined;
  #isRecursive: boolean | undefined;

  /**
   * @param name Returns the preferred name in `$defs`. A named fragment goes there even if it is used only once.
   * @param nameIfRecursive Takes the place of `name` if the fragment turns out to contain itself.
   */
  constructor(
    private readonly make: () => Fragment,
    readonly name?: () => string,
    private readonly nameIfRecursive?: () => string,
  ) {}

  get content(): Fragment {
    if (!this.#content) {
      // For a recursive token, `make` may read this getter again. Until `make` returns, let the content be the fragment
      // itself, so that `keywordsOf` detects a cycle instead of calling `make` forever.
      this.#content = this;
      this.#content = this.make();
    }
    return this.#content;
  }

  /** `name`, or else `nameIfRecursive` if that applies. It makes the nested fragments, so no `make` may read it. */
  get finalName(): (() => string) | undefined {
    const { name, nameIfRecursive } = this;
    return nameIfRecursive && (this.#isRecursive ??= containsItself(this)) ? nameIfRecursive : name;
  }
}

/** Returns whether a fragment contains itself with no named fragment in between, which would already end the cycle. */
function containsItself(shared: SharedFragment): boolean {
  const reached = new Set([shared.content]);
  for (const each of reached) {
    if (!(each instanceof SharedFragment)) mapSubschemas(each, (subschema) => reached.add(subschema));
    else if (!each.name) reached.add(each.content);
  }
  return reached.has(shared);
}

/**
 * Unwraps shared fragments, and returns the plain schema object inside. Returns `undefined` if the wrappers form a
 * cycle. With `openNamed` false, it also returns `undefined` at a named fragment, which should remain a `$ref`.
 */
export function keywordsOf(fragment: Fragment, openNamed = true): Keywords | undefined {
  const seen = new Set<SharedFragment>();
  let inner = fragment;
  for (; inner instanceof SharedFragment; inner = inner.content) {
    if (seen.has(inner) || (!openNamed && inner.name)) return undefined;
    seen.add(inner);
  }
  return inner;
}

const HOLDS_SUBSCHEMAS =
  /^(items|(additional|unevaluated)(Items|Properties)|contains|propertyNames|not|if|then|else|contentSchema|(any|one|all)Of|prefixItems)$/;
const HOLDS_NAMED_SUBSCHEMAS = /^(properties|patternProperties|dependentSchemas)$/;
const ANNOTATION =
  /^(title|description|default|examples?|deprecated|(read|write)Only|\$comment|externalDocs|x-.*)$/;

/**
 * Returns a copy with `map` applied to each direct subschema. The values of other keywords, such as `default`, are
 * plain data: they are cloned and never passed to `map`, even if they look like a schema.
 */
export function mapSubschemas(
  keywords: Keywords,
  map: (subschema: Fragment, keyword: string) => unknown,
): Record<string, unknown> {
  return mapValues(keywords, (value, keyword) => {
    const each = (inner: unknown): unknown => (isObject(inner) ? map(inner as Fragment, keyword) : inner);
    if (HOLDS_NAMED_SUBSCHEMAS.test(keyword) && isObject(value)) return mapValues(value as Keywords, each);
    if (HOLDS_SUBSCHEMAS.test(keyword)) return Array.isArray(value) ? value.map(each) : each(value);
    return isObject(value) ? (JSON.parse(JSON.stringify(value)) as unknown) : value;
  });
}

export function mapValues<T, U>(
  object: Readonly<Record<string, T>>,
  map: (value: T, key: string) => U,
): Record<string, U> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));
}

/** Returns a copy with only the keywords that pass `keep`. */
export function filterKeywords(keywords: Keywords, keep: (keyword: string) => boolean): Keywords {
  return Object.fromEntries(Object.entries(keywords).filter(([keyword]) => keep(keyword)));
}

/** Returns whether a keyword only documents a value, and does not constrain it. */
export function isAnnotation(keyword: string): boolean {
  return ANNOTATION.test(keyword);
}

export function allowsAnything(keywords: Keywords): boolean {
  return Object.keys(keywords).every(isAnnotation);
}

export function listIn<T = Fragment>(keywords: Keywords, keyword: string): T[] {
  return [keywords[keyword] ?? []].flat() as T[];
}

export function typesIn(keywords: Keywords): string[] {
  return listIn(keywords, 'type');
}

export function propertiesIn(keywords: Keywords): Map<string, Fragment> {
  return new Map(Object.entries((keywords.properties ?? {}) as Record<string, Fragment>));
}

/** Returns the keyword that makes a schema a union, if the schema has such a keyword. */
export function unionKeywordIn(keywords: Keywords): string | undefined {
  return ['anyOf', 'oneOf'].find((keyword) => keyword in keywords);
}

/** Returns the members of a union, or an empty list for any other schema. */
export function membersIn(keywords: Keywords): Fragment[] {
  return listIn(keywords, unionKeywordIn(keywords) ?? 'anyOf');
}

/** Returns whether a schema or a member of its nested unions passes `test`. A union past the depth limit passes. */
export function someInUnion(
  fragment: Fragment,
  test: (keywords: Keywords) => boolean,
  unionsLeft = MAX_UNION_DEPTH,
): boolean {
  const keywords = keywordsOf(fragment) ?? {};
  return (
    !unionsLeft ||
    test(keywords) ||
    membersIn(keywords).some((each) => someInUnion(each, test, unionsLeft - 1))
  );
}

/** Returns the values that `const` or `enum` allows, if the schema has either keyword. */
export function constantsIn(keywords: Keywords): readonly unknown[] | undefined {
  return 'const' in keywords ? [keywords.const] : (keywords.enum as unknown[] | undefined);
}
