// What the writers of objects and of `fromParts` check in a value before they write its properties.
import { familiesOf, type Entry, type ObjectDefinition, type Resolver } from '../../core/definition';
import { nameOf } from '../../core/inspect';
import { isPlainObject } from '../../core/values';
import { isInstance, prototypeOf } from '../../engine/call';
import { isRecord, type Fields } from '../../engine/input-access';
import { isLeftOut } from '../../queries/hidden';
import { readerOf } from '../../queries/receivers';
import { subclassCheck } from './hidden-entries';
import type { Writing } from './writing';

/**
 * Returns a function that checks a value before it is written as this object, and returns the value. An `objectOf`
 * needs an object. A model needs an instance of its class, or of a subclass that hides none of the written properties.
 * In a response, a model also takes any other object, except an instance of another variant of the model's family.
 */
export function instanceCheck(
  definition: ObjectDefinition,
  resolver: Resolver,
): (value: unknown, writing: Writing) => Fields {
  const { type } = definition;
  const prototype = prototypeOf(type);
  if (!type || !prototype)
    return (value, writing) => (isRecord(value, false) ? value : writing.wrongKind('an object', value));
  const checkSubclass = subclassCheck(definition, resolver);
  const bases = familiesOf(type, resolver).flatMap(({ base }) => prototypeOf(base) ?? []);
  const isRow = (value: unknown): boolean =>
    isRecord(value, false) && !bases.some((base) => isInstance(value, base));
  return (value, writing) => {
    if (!isInstance(value, prototype) && !(writing.mode.isResponse && isRow(value)))
      writing.wrongKind(`an instance of ${nameOf(type)}`, value);
    const own = Object.getPrototypeOf(value) as object | null;
    if (own && own !== prototype) checkSubclass(own, writing);
    return value as Fields;
  };
}

/**
 * Returns a function that counts how a value would differ after being written as this object and built again. A
 * different class counts as one loss, and so does each property that would be dropped or added.
 */
export function lossCounter(
  { type, entries, computed, partial }: ObjectDefinition,
  resolver: Resolver,
): (value: Fields, writing: Writing) => number {
  // For a model, only the class is compared. Properties that are not entries are assumed to come from the constructor,
  // which sets them again in the next build.
  if (type) return (value) => Number(Object.getPrototypeOf(value) !== type.prototype);
  const names = new Set([...entries, ...computed].map(({ name }) => name));
  const services = entries.filter((entry) => isRequiredService(entry, resolver));
  return (value, { mode }) => {
    const isLost = (key: string): boolean =>
      value[key] === undefined ? mode.countsUndefinedKeys && !(partial && names.has(key)) : !names.has(key);
    return (
      Number(!isPlainObject(value)) +
      Object.getOwnPropertyNames(value).filter(isLost).length +
      services.filter(({ name }) => !(name in value)).length
    );
  };
}

function isRequiredService(entry: Entry, resolver: Resolver): boolean {
  const source = readerOf(entry.given, resolver);
  return source?.kind === 'service' && (source.all || !source.optional) && isLeftOut(entry, resolver);
}
