// Finds a token's receivers: the chain of tokens that pass an input on unchanged, up to the token that reads it. For
// `optional(lazy(() => User))`, those are the `optional`, the `lazy` and `User`. The chain determines how an absent
// field and `null` are handled, and which field a product comes from.
import {
  createLazyResolver,
  tokenOfStep,
  type Definition,
  type DefinitionOf,
  type LazyResolver,
  type Resolved,
  type Resolver,
} from '../core/definition';
import { isClass, isSchema } from '../core/inspect';
import { hasFact } from '../core/kinds';
import type { Token } from '../core/types';
import { resultFor } from '../schemas/run-schema';

/** A token in the chain of receivers, with its definition. */
interface Receiver extends Resolved {
  readonly token: Token;
}

/** Returns the chain of receivers, starting with the token itself. A registration with a `schema` ends the chain. */
export function receiversOf(token: Token, resolver: Resolver): Receiver[] {
  const receivers: Receiver[] = [];
  const tokens = new Set([token]);
  const resolveLazy = createLazyResolver();
  for (const each of tokens) {
    const resolved = resolver.resolve(each);
    receivers.push({ ...resolved, token: each });
    if (!resolved.schema) tokens.add(nextOf(resolved.definition, resolver, resolveLazy) ?? each);
  }
  return receivers;
}

function nextOf(definition: Definition, resolver: Resolver, resolveLazy: LazyResolver): Token | undefined {
  if (hasFact(definition, 'passesInputOn')) return definition.token;
  if (definition.kind === 'lazy') return resolveLazy(definition);
  return definition.kind === 'pipe'
    ? definition.steps[0] && tokenOfStep(definition.steps[0], resolver)
    : undefined;
}

/**
 * Returns the class or object token that an absent value would reach, which makes the field required. Returns
 * `undefined` if there is none. Other keys and schemas do not count, because they may accept an absent value.
 */
export function neededBy(token: Token, resolver: Resolver): Token | undefined {
  for (const { token: each, definition } of receiversOf(token, resolver)) {
    if ((isClass(each) && !isSchema(each)) || definition.kind === 'object' || definition.kind === 'parts')
      return each;
    if (hasFact(definition, 'handlesAbsent')) break;
  }
  return undefined;
}

/**
 * Returns whether a token explicitly accepts `null`. If so, an enclosing `optional` or `withDefault` passes `null` on.
 */
export function takesNull(token: Token, resolver: Resolver): boolean {
  let piped = false;
  for (const { token: each, definition } of receiversOf(token, resolver)) {
    // A schema that also accepts a symbol accepts any value, which does not count as explicitly accepting null.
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

/** Returns the nested fields that a token reads to reach the value that it builds from, outermost first. */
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
  return receiversOf(token, resolver).at(-1)?.definition.kind === 'service';
}
