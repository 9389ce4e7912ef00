// What `fromText` makes of its input before a token sees it.
import { isObject, kindOf, propertyOf } from '../core/values';
import { WEB_CONTAINERS } from './input-access';

/**
 * The input with no `""` and no empty file field, and with an object for each web container, where a repeated key
 * is an array. An empty item of an array stays as `undefined`, so that the others keep their indexes. The input is
 * not changed, and what needs no change is not copied.
 *
 * @param known What has come of each object so far, so that one which is shared or cyclic is read once.
 * @param levels How deep to look. A build refuses to go any deeper.
 */
export function withoutEmpty(input: unknown, known: Map<object, unknown>, levels: number): unknown {
  if (!isObject(input)) return input === '' ? undefined : input;
  const kind = kindOf(input);
  // A browser sends this for a file field that was left empty.
  if (kind === 'File') return propertyOf(input, 'name') || propertyOf(input, 'size') ? input : undefined;
  if (levels < 0 || known.has(input)) return known.get(input) ?? input;
  const isContainer = WEB_CONTAINERS.includes(kind);
  if (!isContainer && !isData(input, kind)) return input;

  known.set(input, input);
  const pairs = isContainer ? grouped(input as Iterable<[string, unknown]>) : Object.entries(input);
  const cleaned = pairs.map(([key, value]) => [key, withoutEmpty(value, known, levels - 1)] as const);
  if (!isContainer && cleaned.every(([, value], index) => value === pairs[index]?.[1])) return input;
  const present = Object.fromEntries(cleaned.filter(([, value]) => value !== undefined));
  let copy: object = Array.isArray(input)
    ? Object.assign(new Array<unknown>(input.length), present)
    : present;
  if (kind === 'Headers') copy = inAnyCase(present);
  known.set(input, copy).set(copy, copy);
  return copy;
}

/** An array, or an object that inherits nothing of its own, as `process.env` does. A copy would lose a method or a getter. */
function isData(input: object, kind: string): boolean {
  if (kind !== 'Object') return kind === 'Array';
  for (let above: unknown = Object.getPrototypeOf(input); isObject(above);) {
    const names = Reflect.ownKeys(above);
    above = Object.getPrototypeOf(above);
    if (above && names.some((name) => name !== 'constructor')) return false;
  }
  return true;
}

function grouped(entries: Iterable<[string, unknown]>): [string, unknown][] {
  const groups = new Map<string, unknown[]>();
  for (const [key, value] of entries) if (!groups.get(key)?.push(value)) groups.set(key, [value]);
  return Array.from(groups, ([key, values]) => [key, values.length > 1 ? values : values[0]]);
}

/** A `Headers` gives its names in lower case, and finds them in any. */
function inAnyCase(headers: Record<string, unknown>): object {
  const keyOf = (name: string | symbol): string | symbol =>
    typeof name === 'string' && Object.hasOwn(headers, name.toLowerCase()) ? name.toLowerCase() : name;
  return new Proxy(headers, {
    get: (target, name) => propertyOf(target, keyOf(name)),
    has: (target, name) => keyOf(name) in target,
  });
}
