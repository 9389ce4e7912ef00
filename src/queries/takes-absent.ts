import { createLazyResolver, type Definition, type Resolver } from '../core/definition';
import { isSchema } from '../core/inspect';
import { hasFact } from '../core/kinds';
import type { Schema, Token } from '../core/types';
import { resultFor } from '../schemas/run-schema';
import { knownKeys } from './known-keys';
import { neededBy, receiversOf } from './receivers';
import { usesOf } from './uses';

/**
 * Returns whether a token may build successfully when its field is absent. A user's factory is never run to find out,
 * and is assumed to succeed.
 */
export function takesAbsent(token: Token, resolver: Resolver): boolean {
  if (neededBy(token, resolver)) return false;
  for (const { definition, schema } of receiversOf(token, resolver, true)) {
    const verdict = isSchema(schema) ? schemaTakesAbsent(schema) : verdictOf(definition, resolver);
    if (verdict !== undefined) return verdict;
  }
  return true;
}

/** Returns whether a definition accepts an absent value, or `undefined` if its inner token decides. */
function verdictOf(definition: Definition, resolver: Resolver): boolean | undefined {
  if (hasFact(definition, 'acceptsAbsent')) return true;
  if (hasFact(definition, 'refusesAbsent')) return false;
  if (hasFact(definition, 'passesInputOn')) return undefined;
  switch (definition.kind) {
    case 'schema':
      return schemaTakesAbsent(definition.schema);
    case 'choice':
      return typeof definition.by === 'function';
    case 'construct':
    case 'builder':
      return (
        !knownKeys(definition, resolver).keys.size &&
        !usesOf(definition, resolver, createLazyResolver()).some(
          ({ token, sameInput }) => sameInput && neededBy(token, resolver),
        )
      );
    case 'lazy':
    case 'pipe':
      return undefined;
  }
}

function schemaTakesAbsent(schema: Schema): boolean {
  return !!resultFor(schema, undefined);
}
