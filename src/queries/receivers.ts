// Finds a token's receivers: the chain of tokens that pass an input on unchanged, up to the token that reads it. For
// `optional(lazy(() => User))`, those are the `optional`, the `lazy` and `User`. The chain determines how an absent
// field and `null` are handled, and which field a value is built from.
import {
  createLazyResolver,
  schemaTokenOf,
  tokenOfStep,
  variantsFor,
  type ChoiceDefinition,
  type Definition,
  type DefinitionOf,
  type LazyResolver,
  type Resolved,
  type Resolver,
} from '../core/definition';
import { isClass, isSchema, isTag } from '../core/inspect';
import { hasFact } from '../core/kinds';
import type { Token } from '../core/types';
import { resultFor } from '../schemas/run-schema';

/** A token in the chain of receivers, with its definition. */
interface Receiver extends Resolved {
  readonly token: Token;
}

/**
 * Returns the chain of receivers, starting with the token itself. A registration with a `schema` ends the chain.
 *
 * @param inputOnly Set for a question about the input alone. A registration whose `schema` is a token, and no Standard
 *   Schema, then counts as an alias of that token.
 */
export function receiversOf(token: Token, resolver: Resolver, inputOnly = false): Receiver[] {
  const receivers: Receiver[] = [];
  const tokens = new Set([token]);
  const resolveLazy = createLazyResolver();
  for (const each of tokens) {
    let resolved = resolver.resolve(each);
    const first = inputOnly && schemaTokenOf(resolved);
    if (first) resolved = { definition: { kind: 'alias', token: first }, registered: true };
    receivers.push({ ...resolved, token: each });
    if (!resolved.schema) tokens.add(nextOf(resolved.definition, resolver, resolveLazy) ?? each);
  }
  return receivers;
}

/** Returns the definition of the last receiver, which reads the input: that of `User` for `optional(User)`. */
export function readerOf(token: Token, resolver: Resolver): Definition | undefined {
  return receiversOf(token, resolver).at(-1)?.definition;
}

function nextOf(definition: Definition, resolver: Resolver, resolveLazy: LazyResolver): Token | undefined {
  if (hasFact(definition, 'passesInputOn')) return definition.token;
  if (definition.kind === 'lazy') return resolveLazy(definition);
  return definition.kind === 'pipe'
    ? definition.steps[0] && tokenOfStep(definition.steps[0], resolver)
    : undefined;
}

/** Returns the variants of a choice that have this tag, or else its fallback. Several results mean a duplicate tag. */
export function selectedVariants(
  choice: ChoiceDefinition,
  tag: unknown,
  resolver: Resolver,
): readonly Token[] {
  const tagged = isTag(tag) ? variantsFor(choice, String(tag), resolver) : [];
  return tagged.length || !choice.fallback ? tagged : [choice.fallback];
}

/**
 * Returns the inner token that makes a field required: a class, an `objectOf` or a `fromParts` that would be given the
 * absent value. For example, returns `User` for `lazy(() => User)`, and `undefined` for `optional(User)`. Other tokens,
 * such as a schema or a key with a factory, are never returned, because they may accept an absent value.
 */
export function neededBy(token: Token, resolver: Resolver): Token | undefined {
  for (const { token: each, definition } of receiversOf(token, resolver, true)) {
    if ((isClass(each) && !isSchema(each)) || definition.kind === 'object' || definition.kind === 'parts')
      return each;
    if (hasFact(definition, 'handlesAbsent')) break;
  }
  return undefined;
}

/**
 * Returns whether a token explicitly accepts `null`, as `nullable(String)` does. An enclosing `optional` or
 * `withDefault` passes `null` on to such a token, instead of treating `null` as absent.
 */
export function takesNull(token: Token, resolver: Resolver): boolean {
  let piped = false;
  for (const { token: each, definition } of receiversOf(token, resolver)) {
    // A schema such as `z.any()` accepts `null` only because it accepts everything, which is not explicit. Detect such
    // a schema by testing whether it also accepts a symbol.
    if (definition.kind === 'schema')
      return (
        !piped &&
        resultFor(definition.schema, null)?.value === null &&
        !resultFor(definition.schema, Symbol())
      );
    if (isClass(each) || definition.kind === 'withId') break;
    if (definition.kind === 'nullable') return true;
    piped ||= hasFact(definition, 'transformsProduct');
  }
  return false;
}

/**
 * Returns the `field` and `inherited` definitions that lead to a token's value, outermost first. For
 * `field('user', field('id', String))`, those are the definitions of the fields `user` and `id`.
 */
export function fieldsTo(
  token: Token,
  resolver: Resolver,
  seen = new Set<Token>(),
): DefinitionOf<'field' | 'inherited'>[] {
  if (seen.has(token)) return [];
  const fieldsOf = (inner: Token | undefined): ReturnType<typeof fieldsTo> =>
    inner ? fieldsTo(inner, resolver, new Set(seen).add(token)) : [];
  for (const { definition } of receiversOf(token, resolver)) {
    if (definition.kind === 'attempt') break;
    if (definition.kind === 'pipe')
      return definition.steps.flatMap((step) => fieldsOf(tokenOfStep(step, resolver)));
    if (hasFact(definition, 'readsField')) return [definition, ...fieldsOf(definition.token)];
  }
  return [];
}

/** Returns whether a token passes its input to a service, which ignores the input. */
export function ignoresInput(token: Token, resolver: Resolver): boolean {
  return readerOf(token, resolver)?.kind === 'service';
}
