// A codec or a later step of a pipe receives another token's product. This file finds the field that the other token
// read, so that issues are reported at that field.
import type { DefinitionOf } from '../core/definition';
import type { Token } from '../core/types';
import type { Context } from '../engine/context';
import { Field, valueAt } from '../engine/input-access';
import { NOT_INPUT } from '../engine/place';
import type { Planner } from '../engine/plan';
import { fieldsTo } from '../readers/receivers';
import { isMadeOfServices } from '../readers/service-products';
import { findOwner } from './inherited-field';

/** Maps the context in which a token ran to the context for the code that receives the token's product. */
export type ProductContext = (context: Context) => Context;

/**
 * Returns the `ProductContext` of a token. The resulting context has the path of the field that the token reads. If the
 * product comes only from services, that context is marked `NOT_INPUT`, so that its issues blame the program.
 */
export function productContextOf(token: Token | undefined, planner: Planner): ProductContext {
  let fields: ReturnType<typeof fieldsTo> | undefined;
  let fromServices: boolean | undefined;
  return (context) => {
    if (!token) return context;
    const here = (fields ??= fieldsTo(token, planner)).reduce(contextOfField, context);
    fromServices ??= isMadeOfServices(token, planner);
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
