import {
  familiesOf,
  tokenOfStep,
  type BuilderStep,
  type ChoiceDefinition,
  type Definition,
  type DefinitionOf,
  type ObjectDefinition,
} from '../../core/definition';
import { isSchema } from '../../core/inspect';
import type { Tag, Token } from '../../core/types';
import { scalarOf } from '../../scalars/scalars';
import { takesAbsent } from '../takes-absent';
import { tagsByVariant } from '../variant-tags';
import { allOf, orNull, placed } from './combine';
import { keywordsOf, type Fragment } from './fragment';
import type { Describer } from './json-schema';

/** The canonical JSON that a definition builds from. What cannot be known is `{}`. */
export function inputOf(definition: Definition, describer: Describer): Fragment {
  const { of, resolver } = describer;
  switch (definition.kind) {
    case 'missing':
    case 'factory':
    case 'service':
      return {};
    case 'scalar':
      return scalarOf(definition.type)?.jsonSchema ?? {};
    case 'schema':
      return describer.import(definition.schema);
    case 'ref':
      return ID;
    case 'alias':
    case 'sameInput':
    case 'text':
    case 'codec':
      return of(definition.token);
    case 'optional':
    case 'nullable':
    case 'default':
      return orNull(of(definition.token));
    case 'attempt':
      // Bad input gives a result too.
      return { anyOf: [of(definition.token), {}] };
    case 'list':
      return { type: 'array', items: of(definition.token) };
    case 'record':
      return { type: 'object', additionalProperties: of(definition.token) };
    case 'field':
      return fieldOf(definition, of(definition.token), !takesAbsent(definition.token, resolver));
    case 'inherited':
      // An enclosing object may have it, and then this input need not even be an object.
      return typeof definition.name === 'string'
        ? { properties: { [definition.name]: of(definition.token) } }
        : {};
    case 'withId':
      return allOf([of(definition.id), of(definition.token)]);
    case 'lazy': {
      const token = describer.open(definition);
      return token ? of(token) : {};
    }
    case 'pipe':
      return pipeOf(
        definition.steps.map((step) => tokenOfStep(step, resolver)),
        describer,
      );
    case 'construct':
      return allOf(definition.tokens.map(of));
    case 'builder': {
      const [schema] = definition.schemas;
      return schema
        ? describer.import(schema)
        : allOf(definition.steps.map((step) => stepOf(step, describer)));
    }
    case 'object':
      return modelOf(definition, describer);
    case 'choice':
      return choiceOf(definition, describer);
  }
}

export const ID = { anyOf: [{ type: 'string' }, { type: 'number' }] };

function fieldOf({ at, aliases }: DefinitionOf<'field'>, value: Fragment, required: boolean): Fragment {
  if (!aliases.length) return placed(at, value, required);
  const paths = [at, ...aliases];
  const oneIsThere = { allOf: [{ anyOf: paths.map((path) => placed(path, {}, true)) }] };
  return allOf([...paths.map((path) => placed(path, value, false)), required ? oneIsThere : {}]);
}

/** The first step says what the input is. If that is a scalar, the schemas straight after it add their constraints. */
function pipeOf([first, ...others]: readonly (Token | undefined)[], describer: Describer): Fragment {
  if (!first) return {};
  const { definition } = describer.resolver.resolve(first);
  const inner = definition.kind === 'field' ? definition.token : first;
  const [next] = others;
  if (describer.resolver.resolve(inner).definition.kind !== 'scalar' || !isSchema(next))
    return describer.of(first);
  const scalar = describer.of(inner);
  const constrained = allOf([scalar, describer.of(next)]);
  // A schema of another type, such as one of a bigint, is about the product and not about the JSON.
  const value = keywordsOf(constrained)?.allOf && !keywordsOf(constrained)?.type ? scalar : constrained;
  return definition.kind === 'field' ? fieldOf(definition, value, true) : value;
}

function stepOf({ at, token, opaque }: BuilderStep, { of, resolver }: Describer): Fragment {
  if (at) return placed(at, token ? of(token) : {}, !!token && !takesAbsent(token, resolver));
  return token && !opaque ? of(token) : {};
}

function modelOf({ entries, exact, type }: ObjectDefinition, { of, resolver }: Describer): Fragment {
  const parts = entries.map(({ token }) => of(token));
  const isTuple = parts.some((part) => keywordsOf(part, false)?.type === 'array');
  if (isTuple || !exact) return allOf([isTuple ? {} : { type: 'object' }, ...parts]);
  // The tags of its families count as read, even where the class is asked for by itself.
  const tags = (type ? familiesOf(type, resolver) : []).map(({ by }) =>
    typeof by === 'function' ? {} : placed(by.slice(0, 1), {}, false),
  );
  return allOf([{ type: 'object' }, ...tags, ...parts, { additionalProperties: false }]);
}

function choiceOf(choice: ChoiceDefinition, describer: Describer): Fragment {
  const { by, fallback } = choice;
  const tags = tagsByVariant(choice, describer.resolver);
  if (typeof by === 'function')
    return unionOf('anyOf', [...tags.keys(), ...(fallback ? [fallback] : [])].map(describer.of));
  const variants = Array.from(tags, ([token, own]) =>
    describer.tagged(token, placed(by, constantOf(own), true)),
  );
  if (fallback) {
    const known = [...tags.values()].flat();
    const container = placed(by.slice(0, 1), {}, false);
    variants.push(
      describer.tagged(
        fallback,
        known.length ? { ...keywordsOf(container), not: placed(by, { enum: known }, true) } : container,
      ),
    );
  }
  const name = describer.target === 'openapi-3.0' ? 'oneOf' : 'anyOf';
  return variants.length
    ? { type: typeof by[0] === 'number' ? 'array' : 'object', [name]: variants }
    : { not: {} };
}

function constantOf(tags: readonly Tag[]): Fragment {
  const types = [...new Set(tags.map((tag) => typeof tag))];
  return {
    ...(types.length === 1 && { type: types[0] }),
    ...(tags.length === 1 ? { const: tags[0] } : { enum: tags }),
  };
}

/** Where every variant is an object, so is the union. Some hosts take nothing else as a root. */
export function unionOf(name: string, variants: readonly Fragment[]): Fragment {
  if (!variants.length) return { not: {} };
  return {
    ...(variants.every((variant) => keywordsOf(variant)?.type === 'object') && { type: 'object' }),
    [name]: variants,
  };
}
