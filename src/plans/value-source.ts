// A codec, or a later step of a pipe, receives a value that another token has built. This file finds the input field
// that the value came from, so that issues are reported there. In `pipe(field('age', Number), check)`, an issue from
// `check` gets the path `age`.
import type { DefinitionOf } from '../core/definition';
import type { Token } from '../core/types';
import type { Context } from '../engine/context';
import { Field, valueAt } from '../engine/input-access';
import { NOT_INPUT } from '../engine/place';
import type { Planner } from '../engine/plan';
import { fieldsTo } from '../queries/receivers';
import { isMadeOfServices } from '../queries/service-products';
import { findOwner } from './inherited-field';

/** Takes the context in which a token ran, and returns the context for the code that receives the token's result. */
export type ProductContext = (context: Context) => Context;

/**
 * Returns a function that extends a context's path to the field that `token` reads. If the token's value comes only
 * from injected services, the new context is marked `NOT_INPUT`, so that an issue there is reported as a fault of the
 * program and not of the input.
 */
export function productContextOf(token: Token | undefined, planner: Planner): ProductContext {
  let fields: ReturnType<typeof fieldsTo> | undefined;
  let fromServices: boolean | undefined;
  return (context) => {
    if (!token) return context;
    const here = (fields ??= fieldsTo(token, planner)).reduce(contextOfField, context);
    fromServices ??= planner.finds(isMadeOfServices, token);
    return fromServices ? here.inside(NOT_INPUT, undefined) : here;
  };
}

function contextOfField(context: Context, field: DefinitionOf<'field' | 'inherited'>): Context {
  if (field.kind === 'inherited') {
    const owner = findOwner(new Field(field.name), context)?.owner;
    return (owner ? context.inside(owner, owner.input) : context).inside(field.name, undefined);
  }
  const { at, aliases } = field;
  const read = aliases.length
    ? [at, ...aliases].find((path) => valueAt(context.input, path) !== undefined)
    : at;
  return context.inside(read ?? at, undefined);
}
