// What the writers of objects and of `fromParts` check in a value before they write its properties.
import type { Entry, ObjectDefinition, Resolver } from '../../core/definition';
import { nameOf } from '../../core/inspect';
import { isInstance, prototypeOf } from '../../engine/call';
import { isRecord, type Fields } from '../../engine/input-access';
import { isLeftOut } from '../hidden';
import { receiversOf } from '../receivers';
import { subclassCheck } from './hidden-entries';
import { hasPlainPrototype } from './json-data';
import type { Writing } from './writing';

/**
 * Returns a function that checks a value before it is written as this object, and returns the value. An `objectOf`
 * needs an object. A model needs an instance of its class, or of a subclass that hides none of the written properties.
 */
export function instanceCheck(
  definition: ObjectDefinition,
  resolver: Resolver,
): (value: unknown, writing: Writing) => Fields {
  const { type } = definition;
  const prototype = prototypeOf(type);
  if (!prototype)
    return (value, writing) => (isRecord(value, false) ? value : writing.wrongKind('an object', value));
  const checkSubclass = subclassCheck(definition, resolver);
  return (value, writing) => {
    if (!isInstance(value, prototype)) writing.wrongKind(`an instance of ${nameOf(type)}`, value);
    const own = Object.getPrototypeOf(value) as object;
    if (own !== prototype) checkSubclass(own, writing);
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
      Number(!hasPlainPrototype(value)) +
      Object.getOwnPropertyNames(value).filter(isLost).length +
      services.filter(({ name }) => !(name in value)).length
    );
  };
}

function isRequiredService(entry: Entry, resolver: Resolver): boolean {
  const source = receiversOf(entry.given, resolver).at(-1)?.definition;
  return source?.kind === 'service' && (source.all || !source.optional) && isLeftOut(entry, resolver);
}
