// The input side: the canonical JSON that builds a token.
import {
  type BuilderStep,
  type Definition,
  type DefinitionOf,
  type ObjectDefinition,
} from '../../core/definition';
import { scalarOf } from '../../scalars/scalars';
import { ownJsonSchema } from '../../schemas/own-json-schema';
import { inheritedNames, knownKeys } from '../known-keys';
import { takesAbsent } from '../takes-absent';
import { describeChoice } from './choices';
import { allOf, atPath, ID, orNull, withoutAnnotations } from './combine';
import type { Describer, Side } from './describer';
import { keywordsOf, membersIn, type Fragment } from './fragment';
import { describePipe } from './pipes';
import { tagSchema } from './tags';

export const INPUT: Side = {
  suffix: '',
  isBuildInput: true,
  describe: describeInput,
  documentOf: (schema, dialect) => ownJsonSchema(schema, 'input', dialect),
};

/** Returns the schema of a definition's input. An input that cannot be known is `{}`. */
function describeInput(definition: Definition, describer: Describer): Fragment {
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
      return describeField(definition, of(definition.token), !takesAbsent(definition.token, resolver));
    case 'inherited':
      // An enclosing object may have the field, and then this input need not even be an object.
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
      return describePipe(definition, describer);
    case 'construct':
      return allOf(definition.tokens.map(of));
    case 'builder': {
      const [schema] = definition.schemas;
      return schema
        ? describer.import(schema)
        : allOf(definition.steps.map((step) => describeStep(step, describer)));
    }
    case 'object':
      return describeObject(definition, describer);
    case 'choice':
      return describeChoice(definition, describer, {
        variant: (token, at, tags) => allOf([atPath(at, tagSchema(tags), true), of(token)]),
        fallback: (token, at, tagged) =>
          allOf([{ ...atPath(at.slice(0, 1), {}, false), ...(tagged && { not: tagged }) }, of(token)]),
      });
  }
}

function describeField({ at, aliases }: DefinitionOf<'field'>, value: Fragment, required: boolean): Fragment {
  if (!aliases.length) return atPath(at, value, required);
  const paths = [at, ...aliases];
  const hasSomePath = { allOf: [{ anyOf: paths.map((path) => atPath(path, {}, true)) }] };
  return allOf([...paths.map((path) => atPath(path, value, false)), required ? hasSomePath : {}]);
}

function describeStep({ at, token, opaque }: BuilderStep, { of, resolver }: Describer): Fragment {
  if (at) return atPath(at, token ? of(token) : {}, !!token && !takesAbsent(token, resolver));
  return token && !opaque ? of(token) : {};
}

function describeObject(definition: ObjectDefinition, describer: Describer): Fragment {
  const parts = definition.entries.map(({ token }) => withoutAnnotations(describer.of(token)));
  if (parts.some((part) => keywordsOf(part, false)?.type === 'array')) return allOf(parts);
  const object = allOf([{ type: 'object' }, ...parts]);
  return definition.exact ? withoutUnknownKeys(object, definition, describer) : object;
}

/** Refuses the keys that `exact` refuses. It allows more keys than the entries describe, such as a family's tag. */
function withoutUnknownKeys(
  object: Fragment,
  definition: ObjectDefinition,
  { resolver }: Describer,
): Fragment {
  // `additionalProperties` does not see into `allOf`. Without that keyword, each variant can list just its own keys,
  // and an input with no tag leaves those out here.
  const hasAllOf = (fragment: Fragment, depthLeft = 4): boolean => {
    const keywords = keywordsOf(fragment) ?? {};
    return (
      'allOf' in keywords || !depthLeft || membersIn(keywords).some((each) => hasAllOf(each, depthLeft - 1))
    );
  };
  const { keys, all } = knownKeys(definition, resolver, hasAllOf(object) ? undefined : {});
  if (all) return object;
  const allowed = [...keys, ...inheritedNames(definition, resolver)];
  const properties = Object.fromEntries(allowed.map((key) => [key, {}]));
  return allOf([object, { ...(allowed.length && { properties }), additionalProperties: false }]);
}
