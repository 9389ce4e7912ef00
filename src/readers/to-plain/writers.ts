import { tokenOfStep, type Definition, type DefinitionOf, type Resolver } from '../../core/definition';
import { nameOf } from '../../core/inspect';
import type { Token } from '../../core/types';
import { isThenable, propertyOf } from '../../core/values';
import { isInstance, prototypeOf } from '../../engine/call';
import { messageOf, pathText, printable } from '../../errors/text';
import { fieldsTo } from '../receivers';
import { choiceWriter } from './choices';
import { defaultWriter, listWriter, recordWriter } from './collections';
import { dataAt } from './json-data';
import { scalarWriter, schemaWriter, writeRef } from './leaves';
import { fieldWriter, inheritedWriter, objectWriter } from './objects';
import type { Write } from './writing';

/** The writers for one set of registrations, each made once. */
export class Writers {
  readonly #writers = new WeakMap<Token, Write>();

  constructor(readonly resolver: Resolver) {}

  of(token: Token): Write {
    let write = this.#writers.get(token);
    if (!write) {
      const { definition, schema } = this.resolver.resolve(token);
      const make = (): Write => {
        const own = writerOf(token, definition, this);
        return schema ? backwards([schemaWriter(schema), own]) : own;
      };
      // One with others inside is made on first use, so that a token may contain itself.
      let made: Write | undefined;
      write =
        definition.kind === 'scalar' || definition.kind === 'schema'
          ? make()
          : (value, writing) => (made ??= make())(value, writing);
      this.#writers.set(token, write);
    }
    return write;
  }
}

const USE_A_CODEC = 'Use a model, or codec() with encode';

function writerOf(token: Token, definition: Definition, writers: Writers): Write {
  switch (definition.kind) {
    case 'missing':
      return (_value, writing) =>
        writing.refuse(
          `nothing is registered for ${nameOf(token)}. Pass its registry as an option, or register a codec() for it`,
        );
    case 'factory':
      return noWayBack(`the factory of ${nameOf(token)}`);
    case 'construct':
    case 'parts':
    case 'builder':
      return noWayBack(`the ${definition.kind} of ${nameOf(token)}`);
    case 'scalar':
      return scalarWriter(definition.type);
    case 'schema':
      return schemaWriter(definition.schema);
    case 'service':
      return () => undefined;
    case 'ref':
      return writeRef;
    case 'alias':
    case 'sameInput':
    case 'writeOnly':
    case 'text':
      return writers.of(definition.token);
    case 'optional':
    case 'nullable': {
      const [write, none] = [writers.of(definition.token), definition.kind === 'optional' ? undefined : null];
      return (value, writing) => (value === none ? none : write(value, writing));
    }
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
    case 'pipe': {
      const steps = definition.steps.map((step) => tokenOfStep(step, writers.resolver));
      return steps.every((step) => step !== undefined)
        ? backwards(steps.map((step) => writers.of(step)))
        : noWayBack(`the function in ${nameOf(token)}`);
    }
    case 'object':
      return objectWriter(definition, writers);
    case 'choice':
      return choiceWriter(definition, writers);
  }
}

function noWayBack(what: string): Write {
  return (_value, writing) => writing.noWayBack(printable(what), USE_A_CODEC);
}

/** Runs the steps of a pipe from the last to the first. */
function backwards(steps: readonly Write[]): Write {
  return (value, writing) => {
    const { raw, loose } = writing;
    const data = steps.reduceRight((product, write, index) => {
      writing.raw = raw || index > 0;
      writing.loose = loose || index < steps.length - 1;
      return write(product, writing);
    }, value);
    writing.raw = raw;
    writing.loose = loose;
    return data;
  };
}

function codecWriter(token: Token, { token: inner, encode }: DefinitionOf<'codec'>, writers: Writers): Write {
  const write = writers.of(inner);
  const prototype = prototypeOf(token);
  return (value, writing) => {
    if (!encode) return writing.noWayBack(`the codec of ${nameOf(inner)}`, 'Give it an encode');
    if (prototype && !isInstance(value, prototype))
      writing.wrongKind(`an instance of ${nameOf(token)}`, value);
    let encoded: unknown;
    try {
      encoded = encode(value as never);
    } catch (cause) {
      writing.refuse(`the encode of its codec failed: ${messageOf(cause)}`, false, { cause });
    }
    if (isThenable(encoded)) writing.refuse('the encode of its codec returned a promise. Make it sync');
    return write(encoded, writing);
  };
}

/** The id is no part of the product unless the token reads it too. */
function withIdWriter({ id, token }: DefinitionOf<'withId'>, writers: Writers): Write {
  const write = writers.of(token);
  const paths = fieldsTo(id, writers.resolver)
    .slice(0, 1)
    .flatMap((field) => (field.kind === 'field' ? [field.at, ...field.aliases] : []));
  return (value, writing) => {
    const data = write(value, writing);
    if (paths.length && paths.every((path) => dataAt(data, path) === undefined))
      writing.noWayBack(
        `the id of ${nameOf(token)}`,
        `Give it an entry that reads ${pathText(paths[0] ?? [])}`,
      );
    return data;
  };
}
