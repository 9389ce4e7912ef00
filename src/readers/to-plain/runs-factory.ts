import type { Definition, Resolver } from '../../core/definition';
import { hasFact } from '../../core/kinds';
import type { Token } from '../../core/types';
import { graphOf } from '../token-graph';
import { originOf } from './schema-origins';

const answers = new WeakMap<Resolver, WeakMap<Token, boolean>>();

/**
 * Returns whether a build of the token may run a factory or create a service. Serializing never
 * builds such a token to check its data, because that code may have effects, such as a query.
 */
export function runsFactory(token: Token, resolver: Resolver): boolean {
  const known = answers.get(resolver) ?? new WeakMap<Token, boolean>();
  const answer =
    known.get(token) ??
    graphOf([token], resolver).some(
      ({ definition, schema }) => isFactory(definition) || (schema && originOf(schema)),
    );
  answers.set(resolver, known.set(token, answer));
  return answer;
}

function isFactory(definition: Definition): boolean {
  if (definition.kind === 'schema') return !!originOf(definition.schema);
  return definition.kind === 'service' || hasFact(definition, 'cannotBeWritten');
}
