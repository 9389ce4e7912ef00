import type { Definition, DefinitionOf, Resolver } from '../../core/definition';
import { isSchema, nameOf } from '../../core/inspect';
import { hasFact } from '../../core/kinds';
import type { Schema, Token } from '../../core/types';
import { propertyOf } from '../../core/values';
import { pathText } from '../../errors/text';
import { whenHidden } from '../../queries/hidden';
import { fieldsTo } from '../../queries/receivers';
import { defaultWriter, nullableWriter, optionalWriter } from './absent-values';
import { choiceWriter } from './choices';
import { listWriter, recordWriter } from './collections';
import { codecWriter, inMode, inReverse, pipeWriter } from './conversions';
import { inheritedWriter } from './inherited';
import { dataAt, jsonOf } from './json-data';
import { fieldWriter, objectWriter } from './objects';
import { partsWriter } from './parts';
import { scalarWriter, writeRef } from './scalars';
import { originOf } from './schema-origins';
import { schemaWriter } from './schemas';
import { textWriter } from './text';
import { Unwritable, whyIrreversible } from './unwritable';
import type { Write, Writers } from './writing';

const writersByResolver = new WeakMap<Resolver, Writers>();

export function writersFor(resolver: Resolver): Writers {
  let writers = writersByResolver.get(resolver);
  if (!writers) writersByResolver.set(resolver, (writers = createWriters(resolver)));
  return writers;
}

function createWriters(resolver: Resolver): Writers {
  const cache = new WeakMap<Token, Write>();
  const writers = { resolver, of: (token: Token): Write => cache.get(token) ?? add(token) };

  function add(token: Token): Write {
    const { definition, schema, registered } = resolver.resolve(token);
    const make = (): Write => {
      const own = writerOf(token, definition, writers);
      return schema ? inReverse([isSchema(schema) ? anySchemaWriter(schema) : writers.of(schema), own]) : own;
    };
    // Creating a writer also creates the writers of its inner tokens, which would never end for a recursive token.
    // Every cycle of tokens contains a `lazy`, which defers its inner writer itself, or one of the tokens below. So
    // the writers of these tokens are created on first use.
    const isDeferred = registered || hasFact(definition, 'mayHoldItself');
    let made: Write | undefined;
    const write: Write = isDeferred ? (value, writing) => (made ??= make())(value, writing) : make();
    cache.set(token, write);
    return write;
  }

  return writers;
}

function writerOf(token: Token, definition: Definition, writers: Writers): Write {
  const problem = whyIrreversible(token, writers.resolver);
  if (problem)
    return (value, writing) =>
      writing.mode.copiesIrreversible ? jsonOf(value, writing) : writing.refuse(problem, 'token');
  switch (definition.kind) {
    // `whyIrreversible` has already dealt with all of these kinds except `missing`.
    case 'missing':
    case 'factory':
    case 'construct':
    case 'builder':
    case 'instance':
      return (_value, writing) =>
        writing.refuse(
          `nothing is registered for ${nameOf(token)}. Pass its registry as an option, or register a codec() for it`,
        );
    case 'scalar':
      return scalarWriter(definition.type);
    case 'schema':
      return anySchemaWriter(definition.schema);
    case 'service':
      return () => undefined;
    case 'ref':
      return writeRef;
    case 'alias':
    case 'sameInput':
    case 'writeOnly':
      return writers.of(definition.token);
    case 'text':
      return textWriter(definition, writers);
    case 'optional':
      return optionalWriter(definition, writers);
    case 'nullable':
      return nullableWriter(definition, writers);
    case 'default':
      return defaultWriter(definition, writers);
    case 'attempt': {
      const write = writers.of(definition.token);
      return (result, writing) =>
        propertyOf(result, 'ok') === true
          ? write(propertyOf(result, 'value'), writing)
          : writing.refuse('a failed attempt does not keep its input. Leave it out');
    }
    case 'list':
      return listWriter(definition.token, writers);
    case 'record':
      return recordWriter(definition.token, writers);
    case 'field':
      return fieldWriter(definition, writers);
    case 'inherited':
      return inheritedWriter(definition, writers);
    case 'withId':
      return withIdWriter(definition, writers);
    case 'lazy':
      return (value, writing) => {
        const found = definition.find();
        return typeof found === 'string' ? writing.refuse(found) : writers.of(found)(value, writing);
      };
    case 'codec':
      return codecWriter(token, definition, writers);
    case 'pipe':
      return pipeWriter(token, definition, writers);
    case 'object':
      return objectWriter(definition, writers);
    case 'parts':
      return partsWriter(definition, writers);
    case 'choice':
      return whenHidden(token, writers.resolver) === 'always'
        ? orNothing(choiceWriter(definition, writers))
        : choiceWriter(definition, writers);
  }
}

/** Wraps the writer of a `oneOf` of services. It writes the tag if the service holds its tag, and otherwise nothing. */
function orNothing(write: Write): Write {
  return (value, writing) => {
    const data = writing.attempt(write, value);
    return data instanceof Unwritable ? undefined : data;
  };
}

/** Returns the writer of a schema. A schema that this library made is written with its token. */
function anySchemaWriter(schema: Schema): Write {
  const origin = originOf(schema);
  if (!origin) return schemaWriter(schema);
  const write: Write = (value, writing) =>
    writersFor(origin.scope().planner).of(origin.token)(value, writing);
  return inMode({ copiesIrreversible: !origin.isResponse }, write);
}

/**
 * Returns the writer of `withId(id, token)`. It writes only what `token` writes, so `token` must have an entry for the
 * id's field. If the data lacks that field, it could not be built again, and the writer refuses the value.
 */
function withIdWriter({ id, token }: DefinitionOf<'withId'>, writers: Writers): Write {
  const write = writers.of(token);
  const paths = fieldsTo(id, writers.resolver)
    .slice(0, 1)
    .flatMap((field) => (field.kind === 'field' ? [field.at, ...field.aliases] : []));
  return (value, writing) => {
    const data = write(value, writing);
    if (paths.length && paths.every((path) => dataAt(data, path) === undefined))
      writing.notSerializable(
        `the id of ${nameOf(token)}`,
        `Give it an entry that reads ${pathText(paths[0] ?? [])}`,
      );
    return data;
  };
}
