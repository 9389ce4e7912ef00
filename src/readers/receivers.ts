// Which tokens an input passes through before one looks into it. That decides what an absent field and a null
// mean, and from which field a product comes.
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

/** A token on that way, with what it stands for. */
interface Receiver extends Resolved {
  readonly token: Token;
}

/** The token itself, then each that it hands its input to first. */
export function receiversOf(token: Token, resolver: Resolver): Receiver[] {
  const receivers: Receiver[] = [];
  const tokens = new Set([token]);
  const open = createLazyResolver();
  for (const each of tokens) {
    const resolved = resolver.resolve(each);
    receivers.push({ ...resolved, token: each });
    if (!resolved.schema) tokens.add(nextOf(resolved.definition, resolver, open) ?? each);
  }
  return receivers;
}

function nextOf(definition: Definition, resolver: Resolver, open: LazyResolver): Token | undefined {
  if (hasFact(definition, 'passesInputOn')) return definition.token;
  if (definition.kind === 'lazy') return open(definition);
  return definition.kind === 'pipe'
    ? definition.steps[0] && tokenOfStep(definition.steps[0], resolver)
    : undefined;
}

/** The class that an absent field would reach. A key or a schema may make something of one, but a class is not asked to. */
export function neededBy(token: Token, resolver: Resolver): Token | undefined {
  for (const { token: each, definition } of receiversOf(token, resolver)) {
    if ((isClass(each) && !isSchema(each)) || definition.kind === 'object' || definition.kind === 'parts')
      return each;
    if (hasFact(definition, 'handlesAbsent')) break;
  }
  return undefined;
}

/** Whether a token says that it takes `null`, so that `optional` and `withDefault` around it leave that to it. */
export function takesNull(token: Token, resolver: Resolver): boolean {
  let piped = false;
  for (const { token: each, definition } of receiversOf(token, resolver)) {
    // A schema that takes anything at all says nothing about null.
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

/** The fields that lead from the input of a token to the value that its product is made of, outermost first. */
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
