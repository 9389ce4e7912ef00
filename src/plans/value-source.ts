// A later step of a pipe or a codec works on a token's product, and reports its issues at the field that the token read.
import type { DefinitionOf } from '../core/definition';
import type { Token } from '../core/types';
import type { Context } from '../engine/context';
import { Field, valueAt } from '../engine/input-access';
import { NOT_INPUT } from '../engine/place';
import type { Planner } from '../engine/plan';
import { fieldsTo } from '../readers/receivers';
import { isMadeOfServices } from '../readers/service-products';
import { findOwner } from './inherited-field';

/** Maps the context of a token to the context in which the token's product is processed further. */
export type ProductContext = (context: Context) => Context;

/** The returned function leads to the field that the token reads, and marks a product that is made of services. */
export function productContextOf(token: Token | undefined, planner: Planner): ProductContext {
  let fields: ReturnType<typeof fieldsTo> | undefined;
  let fromServices: boolean | undefined;
  return (context) => {
    if (!token) return context;
    const here = (fields ??= fieldsTo(token, planner)).reduce(contextOfField, context);
    return (fromServices ??= isMadeOfServices(token, planner)) ? here.inside(NOT_INPUT, undefined) : here;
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
