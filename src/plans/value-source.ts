// A step that goes on from a token's product does so at the field which that token has read. Its issues are then there.
import type { DefinitionOf } from '../core/definition';
import type { Token } from '../core/types';
import type { Context } from '../engine/context';
import { Field, valueAt } from '../engine/input-access';
import type { Planner } from '../engine/plan';
import { fieldsTo } from '../readers/receivers';
import { findOwner } from './inherited-field';

/** Leads from the context of a token to that of the field which it reads, if it reads one. */
export type ValueSource = (context: Context) => Context;

export function sourceOf(token: Token | undefined, planner: Planner): ValueSource {
  let fields: ReturnType<typeof fieldsTo> | undefined;
  return (context) => (fields ??= token ? fieldsTo(token, planner) : []).reduce(contextOfField, context);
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
