// A minimal JSON Schema validator. Its only use is to check whether the default of a `withDefault` fits the inner
// token's schema, which does not justify a dependency on a full validator.
import { isObject } from '../../core/values';
import {
  isAnnotation,
  keywordsOf,
  listIn,
  propertiesIn,
  typesIn,
  type Fragment,
  type Keywords,
} from './fragment';

/** How many nested subschemas are checked. A limit is needed because a schema may contain itself. */
const MAX_SUBSCHEMA_DEPTH = 64;

export function jsonTypeOf(data: unknown): string {
  return data === null ? 'null' : Array.isArray(data) ? 'array' : typeof data;
}

/** Returns whether the data is certain to pass. A keyword that is not understood here counts as a failure. */
export function surelyPasses(data: unknown, fragment: Fragment, depthLeft = MAX_SUBSCHEMA_DEPTH): boolean {
  const keywords = keywordsOf(fragment);
  if (!keywords || !depthLeft) return false;
  const passes = (inner: unknown, subschema: unknown): boolean =>
    isObject(subschema) ? surelyPasses(inner, subschema as Fragment, depthLeft - 1) : subschema !== false;
  return Object.keys(keywords).every(
    (keyword) => isAnnotation(keyword) || passesKeyword(data, keyword, keywords, passes),
  );
}

function passesKeyword(
  data: unknown,
  keyword: string,
  keywords: Keywords,
  passes: (data: unknown, subschema: unknown) => boolean,
): boolean {
  const argument = keywords[keyword];
  const type = jsonTypeOf(data);
  const entries = isObject(data) ? Object.entries(data) : [];
  const [, bound, unit] = /^(min|max|exclusiveM(?:in|ax))(imum|Length|Items|Properties)$/.exec(keyword) ?? [];
  if (bound) {
    const size = { number: data, string: Array.from(String(data)).length }[type] ?? entries.length;
    if (unit !== { number: 'imum', string: 'Length', array: 'Items', object: 'Properties' }[type])
      return true;
    if (typeof argument !== 'number') return false;
    return size === argument ? bound.length === 3 : Number(size) > argument === bound.endsWith('in');
  }
  switch (keyword) {
    case 'type':
      return typesIn(keywords).some(
        (each) => each === type || (each === 'integer' && Number.isInteger(data)),
      );
    case 'const':
    case 'enum':
      return [argument].flat().includes(data) && (keyword === 'enum' || !isObject(argument));
    case 'anyOf':
      return listIn(keywords, keyword).some((member) => passes(data, member));
    case 'allOf':
      return listIn(keywords, keyword).every((member) => passes(data, member));
    case 'pattern':
      return typeof data !== 'string' || matches(data, String(argument));
    case 'format':
      // If the schema also has a `pattern`, as most of zod's formats do, rely on the check of that keyword. Otherwise,
      // `date-time` is the only format that can be confirmed here.
      return (
        typeof data !== 'string' ||
        'pattern' in keywords ||
        (argument === 'date-time' && new Date(data).toJSON() === data)
      );
    case 'items':
      return (
        type !== 'array' || (!Array.isArray(argument) && entries.every(([, item]) => passes(item, argument)))
      );
    case 'required':
      return (
        type !== 'object' ||
        listIn<string>(keywords, keyword).every((key) => Object.hasOwn(data as object, key))
      );
    case 'propertyNames':
      return type !== 'object' || entries.every(([key]) => passes(key, argument));
    case 'properties':
    case 'additionalProperties': {
      const properties = propertiesIn(keywords);
      return (
        type !== 'object' ||
        entries.every(([key, value]) => passes(value, properties.get(key) ?? keywords.additionalProperties))
      );
    }
    default:
      return false;
  }
}

function matches(text: string, pattern: string): boolean {
  try {
    return new RegExp(pattern, 'u').test(text);
  } catch {
    // Validators compile patterns with the `u` flag, which makes some patterns invalid. Count that as a failure.
    return false;
  }
}
