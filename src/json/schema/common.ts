import type { DefinitionOf } from '../../core/definition';
import { scalarOf } from '../../scalars/scalars';
import { ID, orNull } from './combine';
import type { Describer } from './describer';
import type { Fragment } from './fragment';

type Opaque = 'missing' | 'factory';
type Transparent = 'alias' | 'sameInput' | 'writeOnly' | 'text';

/** Describes the kinds of definition that follow the same rule on every side, unless a side has a case of its own. */
export function describeCommon(
  definition: DefinitionOf<
    Opaque | Transparent | 'scalar' | 'schema' | 'ref' | 'instance' | 'nullable' | 'lazy'
  >,
  describer: Describer,
): Fragment {
  if (definition.kind === 'scalar') return scalarOf(definition.type)?.jsonSchema ?? {};
  if (definition.kind === 'schema') return describer.import(definition.schema);
  if (definition.kind === 'ref' || definition.kind === 'instance') return ID;
  if (definition.kind === 'nullable') return orNull(describer.of(definition.token));
  const inner =
    definition.kind === 'lazy' ? describer.open(definition) : 'token' in definition && definition.token;
  return inner ? describer.of(inner) : {};
}
