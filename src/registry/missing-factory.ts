import { cached } from '../core/cached';
import { isDeclaredInOtherCopy } from '../core/copies';
import type { Resolver } from '../core/definition';
import { ancestorsOf, isClass, isForeignKey, nameOf, needsNew } from '../core/inspect';
import { ownKeyOf } from '../core/key-token';
import { NamedKey } from '../core/named-key';
import type { Token } from '../core/types';
import { isInstance, prototypeOf } from '../engine/call';
import { CALL_IT, didYouMean, knownTags, SECOND_COPY } from '../errors/messages';
import { nearNames } from '../errors/text';
import { isInjectable } from '../injection/tsyringe';
import { tagsOfVariants } from '../queries/variants';
import { declaredFamily } from './declarations';
import { hasBuild } from './registration';
import type { Table } from './table';

/** The built-in classes that users often try as tokens, each with the token to use instead. */
const ALTERNATIVES = new Map<unknown, string>([
  [Array, 'listOf(token)'],
  [Set, 'pipe(listOf(token), (items) => new Set(items))'],
  [Object, 'recordOf(token), a builder or a schema'],
  [Map, 'recordOf(token)'],
]);

/**
 * The number of name comparisons after which "Did you mean" hints stop. Each hint compares the missing token's name
 * with every registered name, which would be slow for a large registry with many missing factories.
 */
const MAX_COMPARISONS = 50_000;

/**
 * Returns a special "no factory" message for the case where the input is already an instance of the token's class, so
 * the user probably wants it passed through. Returns `undefined` in any other case.
 */
export function passThroughAdvice(token: Token, input: unknown): string | undefined {
  if (!isClass(token) || ALTERNATIVES.has(token) || !isInstance(input, prototypeOf(token))) return undefined;
  const name = nameOf(token);
  return `no factory is registered for ${name}, and the input is a ${name} already. To pass it through, use a schema such as z.instanceof(${name}) as the token`;
}

/** Returns a function that explains why a token has no factory in this table, and how to fix that. */
export function missingFactoryAdvice(table: Table, resolver: Resolver): (token: Token) => string {
  const names = new Set(table.tokens().map(nameOf));
  const tags = new WeakMap<Token, string[]>();
  let comparisons = 0;
  return (token) => {
    const name = nameOf(token);
    const start = `no factory is registered for ${name}.`;
    if (token instanceof NamedKey) {
      const known = cached(tags, token.owner, () => tagsOfVariants(token.owner, resolver));
      return `${start}${didYouMean(nearNames(token.tag, known)[0], ' ')} ${knownTags(known)}`;
    }
    if (ALTERNATIVES.has(token)) return `${start} Use ${ALTERNATIVES.get(token) ?? ''}, or register one`;
    if (isForeignKey(ownKeyOf(token))) return `${start} It is a model of ${SECOND_COPY}`;
    if (isDeclaredInOtherCopy(token)) return `${start} Its decorator registered it with ${SECOND_COPY}`;
    if (declaredFamily(token))
      return `${start} Its @discriminator registered it elsewhere: pass it and its variants to use()`;
    const variants = table.variantsOf(token).flatMap(([, tokens]) => tokens);
    const example = variants.find((variant) => variant instanceof NamedKey);
    if (example)
      return `${start} It has named factories: build one, such as ${example.name}. To choose by a field of the input, ${isClass(token) ? "give it @discriminator('field')" : 'make it with family()'}`;
    if (variants.length)
      return `${start} It has tagged subclasses: give it @discriminator('field'), and pass it to use() if this is not the central registry`;
    if (isClass(token) && isInjectable(token))
      return `${start} It is ${hasBuild(token.prototype) ? 'a factory class: use the token that it builds' : `a tsyringe service: write service(${name}) to inject it`}`;
    if (isPlainFunction(token))
      return `${start} It is a function, and no class. ${CALL_IT}. To build with it, use key(name, fn) or pipe()`;
    const near = comparisons < MAX_COMPARISONS ? nearNames(name, names) : [];
    comparisons += names.size;
    const parent = isClass(token) && ancestorsOf(token).find((type) => table.find(type));
    let hint = near.length ? ` Did you mean ${near.join(' or ')}?` : '';
    if (parent) hint += ` The factory of its parent ${nameOf(parent)} does not build subclasses.`;
    if (names.has(name))
      hint = ` Another token named ${name} has one, but tokens match by identity: is its module loaded twice?`;
    return `${start}${hint} Import the module that has @factory(${name}), or pass that factory to registry.use()`;
  };
}

/**
 * Returns whether a token looks like a plain function that was passed by mistake. A class that was compiled to an ES5
 * `function` is told apart by a capitalized name, or by methods on its prototype.
 */
function isPlainFunction(token: Token): boolean {
  return (
    isClass(token) &&
    !needsNew(token) &&
    /^_?[a-z]/.test(nameOf(token)) &&
    Reflect.ownKeys(Object(token.prototype) as object).length < 2
  );
}
