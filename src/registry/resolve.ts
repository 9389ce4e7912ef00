import type { Definition, Resolved } from '../core/definition';
import { isSchema } from '../core/inspect';
import { KeyToken, ownKeyOf } from '../core/key-token';
import type { Token } from '../core/types';
import { Composite } from '../engine/composite';
import { scalarOf } from '../scalars/scalars';
import type { Table } from './table';

/** What a token stands for, given the registrations of a table. A registration outranks a token's own factory. */
export function resolve(token: Token, table: Table): Resolved {
  const registration = table.find(token);
  if (!registration) return { definition: unregisteredDefinitionOf(token), registered: false };
  const { form, options } = registration;
  let definition: Definition = { kind: 'factory' };
  if (form.kind === 'token') {
    const { token: source } = form;
    definition =
      source instanceof Composite && !table.find(source)
        ? source.definition
        : { kind: 'alias', token: source };
  }
  return { definition, registered: true, schema: options.schema, uses: options.uses, tag: options.tag };
}

function unregisteredDefinitionOf(token: Token): Definition {
  const key = ownKeyOf(token) ?? token;
  if (key instanceof KeyToken) return key.definition;
  if (isSchema(token)) return { kind: 'schema', schema: token };
  return scalarOf(token) ? { kind: 'scalar', type: token } : { kind: 'missing' };
}
