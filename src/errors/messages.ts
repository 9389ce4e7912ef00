import type { Definition } from '../core/definition';
import { isForeignKey, isTag, nameOf } from '../core/inspect';
import type { Path, Token } from '../core/types';
import { isObject } from '../core/values';
import { listText, printable, quote, quoteStart, typeText } from './text';

export const DISPOSED = 'the registry or scope is disposed. Finish its builds before calling dispose()';

export const LOST_SCOPE =
  "a build on the central registry loses the scope's services and registrations, so strict mode refuses it. " +
  'Use context.build() or context.buildAsync()';

export function tooDeep(maxDepth: number): string {
  return `over ${maxDepth} nested builds. The input is probably cyclic; if it is not, raise maxDepth with configure()`;
}

export function builtAgain(token: unknown): string {
  return `${printable(nameOf(token))} is built again from the same input, within its own build, which never ends. To add a step around its factory, use registry.wrap(), and build its argument inner`;
}

export function stackRanOut(label: string): string {
  return `the call stack ran out in ${label}. The input is probably cyclic, or a factory calls itself`;
}

/**
 * Returns the message for a promise that a synchronous build cannot await.
 *
 * @param inAsyncBuild Whether the synchronous build is a `context.build` call inside an async build.
 */
export function asyncInSyncBuild(what: string, inAsyncBuild: boolean): string {
  return inAsyncBuild
    ? `${what}, which context.build() cannot wait for. Use context.buildAsync() in the factory that asks for it`
    : `${what}, which build() cannot wait for. Use buildAsync(), and context.buildAsync() inside a factory`;
}

export const SECOND_COPY =
  'a second installed copy of factory-registry. Find it with `npm ls factory-registry`, and keep one';

/**
 * Returns the message for an invalid argument of a token or a registration. For `undefined`, the message suggests a
 * circular import, which is the usual cause.
 */
export function expected(what: string, value: unknown): string {
  const hint = '. The likely cause is a circular import: its module has not finished loading';
  return `expected ${what}, got ${quote(value)}${value === undefined ? hint : ''}`;
}

export function notAToken(value: unknown): string {
  if (isForeignKey(value)) return `${nameOf(value)} comes from ${SECOND_COPY}`;
  const problem = expected('a token (a class, a key, a Standard Schema or a builder)', value);
  if (value === undefined)
    return `${problem}. Break the circle, or put the part that needs it in lazy(() => …)`;
  if (isEnumLike(value))
    return `${problem}. For one of a fixed set of values, use a schema such as z.enum(…) or z.literal(…)`;
  if (isObject(value))
    return `${problem}. ${Array.isArray(value) ? 'For a list, use listOf(token)' : 'For an object, use objectOf({ … })'}`;
  return typeof value === 'function'
    ? `${problem}. To build with a function, use key(name, fn) or pipe(). ${CALL_IT}`
    : problem;
}

export const CALL_IT = 'If the function makes a schema, call it: z.string(), and not z.string';

/** Returns whether a value looks like a TypeScript `enum` or an array of literals. */
function isEnumLike(value: unknown): boolean {
  const members =
    isObject(value) &&
    Object.values(Object.getOwnPropertyDescriptors(value)).filter((member) => member.enumerable);
  return !!members && members.length > 0 && members.every((member) => isTag(member.value));
}

export function missingTag(known: readonly string[]): string {
  return `the tag is missing. ${knownTags(known)}`;
}

export function unknownTag(
  tag: unknown,
  near: string | undefined,
  known: readonly string[],
  quoted: boolean,
): string {
  if (!isTag(tag))
    return `expected a string, number or boolean as the tag, got ${typeText(tag)}. ${knownTags(known)}`;
  return `unknown tag${quoted ? ` ${quoteStart(tag)}` : ''}.${didYouMean(near, ' ')} ${knownTags(known)}`;
}

export function didYouMean(near: string | undefined, before: string): string {
  return near === undefined ? '' : `${before}Did you mean ${quote(near)}?`;
}

export function knownTags(known: readonly string[]): string {
  return known.length
    ? `Known tags: ${listText(known)}`
    : 'No tag is known: import the factories of the variants, and give each a tag';
}

export function duplicateTag(base: unknown, tag: string, tokens: readonly Token[]): string {
  return (
    `${tokens.map(nameOf).join(' and ')} share the tag ${quote(tag)} under ${nameOf(base)}. ` +
    'Change one tag, or register one with a higher priority or replace: true'
  );
}

/** Returns example code that puts a wrapper such as `optional` inside a `field` or an `inherited`. */
export function spellingInside(definition: Definition, wrapper: string): string {
  if (definition.kind === 'inherited') return `inherited(${literalOf([definition.name])}, ${wrapper}(…))`;
  return `field(${literalOf(definition.kind === 'field' ? definition.at : [])}, ${wrapper}(…))`;
}

/** Formats the path of a field as source code, such as `'name'` or `['tags', 0]`. */
export function literalOf(at: Path): string {
  const steps = at.map((step) => (typeof step === 'string' ? `'${printable(step)}'` : String(step)));
  return steps.length === 1 ? steps.join() : `[${steps.join(', ')}]`;
}

/**
 * Returns the message for a `writeOnly()` that does not wrap the whole token of a property. For example,
 * `listOf(writeOnly(String))` must be written as `writeOnly(listOf(String))`.
 *
 * @param outer The function that received the write-only token, such as `listOf`. Omit it if moving `writeOnly` outside
 * that function would not be a valid fix.
 */
export function misplacedWriteOnly(outer?: string): string {
  const spelling = outer ? `writeOnly(${outer}(…))` : '{ password: writeOnly(String) }';
  return `writeOnly() marks a whole entry of a model or an objectOf. Write the entry as ${spelling}`;
}

export const TWIN_FAMILY =
  'Families match by identity, so a plugin may have its own copy of the package that declares the family. Make that package a peer dependency';
