// Describes a token's response: the data that `toPlain` writes. Each case mirrors a writer in ../writers. An object is
// described by merging pieces, where a piece is the schema of what one entry adds to the object's data.
import {
  keyTagOf,
  type Definition,
  type DefinitionOf,
  type Entry,
  type ObjectDefinition,
} from '../../core/definition';
import { hasFact } from '../../core/kinds';
import type { Class, Path, Schema, Tag, Token } from '../../core/types';
import { isLeftOut } from '../../queries/hidden';
import { ignoresInput, receiversOf, takesNull } from '../../queries/receivers';
import { tagsOf } from '../writers/layout';
import { writtenParts } from '../writers/parts';
import { clearableField } from '../writers/patches';
import { originOf } from '../writers/schema-origins';
import { describeChoice } from './choices';
import { combineAll, orNull, withoutAnnotations, withoutDefault } from './combine';
import { describeCommon } from './common';
import type { Describer, Side } from './describer';
import { constantsIn, keywordsOf, typesIn, type Fragment, type Keywords } from './fragment';
import { importDocument } from './imported';
import { jsonSchemaOf } from './json-schema';
import { asPiece, EMPTY_OBJECT, overlay, pieceAt } from './overlay';
import { describePipe } from './pipes';
import { schemasAt, tagSchema } from './tags';
import { WriterFacts, type TryWrite } from './writer-facts';
import { writtenJsonSchema } from './written-schema';

/**
 * Returns a new response `Side`. It caches results, so use it for one document only. `tryWrite` must call `toPlain`
 * with the registry whose tokens are being described.
 */
export function responseSide(tryWrite: TryWrite): Side {
  let facts: WriterFacts | undefined;
  const factsFor = (describer: Describer): WriterFacts => (facts ??= new WriterFacts(describer, tryWrite));
  return {
    suffix: 'Response',
    isBuildInput: true,
    describe: (definition, describer) => describeResponse(definition, describer, factsFor(describer)),
    describeRoot: (token, describer) => describeItem(token, describer, factsFor(describer)),
    documentOf: (schema, dialect) => {
      const origin = originOf(schema);
      if (!origin) return writtenJsonSchema(schema, dialect);
      return jsonSchemaOf(origin.token, responseSide(tryWrite), dialect, origin.scope());
    },
  };
}

function describeResponse(definition: Definition, describer: Describer, facts: WriterFacts): Fragment {
  const { of } = describer;
  switch (definition.kind) {
    case 'construct':
    case 'builder':
      return {};
    case 'service':
      return { type: 'null' };
    case 'schema':
      return describeSchema(definition.schema, describer);
    case 'codec':
    case 'optional':
    case 'default':
    case 'attempt':
    case 'withId':
      return of(definition.token);
    case 'list':
      return { type: 'array', items: describeItem(definition.token, describer, facts) };
    case 'record':
      return { type: 'object', additionalProperties: describeItem(definition.token, describer, facts) };
    case 'field':
      return pieceAt(definition.at, of(definition.token), !facts.mayBeAbsent(definition.token));
    case 'inherited':
      // The field is never required, because `toPlain` leaves it out if an enclosing object has the same value. It may
      // also be `null`, which an entry with no value writes to avoid inheriting the enclosing object's value.
      return pieceAt([definition.name], describeItem(definition.token, describer, facts), false);
    case 'pipe':
      return describePipe(definition, describer);
    case 'object':
      return describeObject(definition, describer, facts);
    case 'parts':
      return describeParts(definition, describer, facts);
    case 'choice':
      if (keyTagOf(definition)) return {};
      return describeChoice(definition, describer, {
        // Omit the variants that `toPlain` can never write, such as a codec with no `encode` that reads an old format.
        occurs: (token) => facts.hasWriter(token) || facts.mayBeAbsent(token),
        variant: (token, at, tags) => describeVariant(token, at, tags, describer, facts),
        fallback: (token, at, tagged) => describeFallback(token, at, tagged, describer, facts),
      });
    default:
      return describeCommon(definition, describer);
  }
}

/** Describes a schema. A schema that this library made is described as its token, in the schema's own registry. */
function describeSchema(schema: Schema, describer: Describer): Fragment {
  const origin = originOf(schema);
  if (!origin) return describer.import(schema);
  return origin.scope().planner === describer.resolver
    ? describer.of(origin.token)
    : importDocument(describer.side.documentOf(schema, describer.dialect), '');
}

/** Describes a value that cannot be left out, such as an array item, where `toPlain` writes `null` if it is absent. */
function describeItem(token: Token, { of }: Describer, facts: WriterFacts): Fragment {
  return facts.writesAbsentAsNull(token) ? orNull(of(token)) : of(token);
}

function describeObject(
  { entries, computed, partial, type }: ObjectDefinition,
  describer: Describer,
  facts: WriterFacts,
): Fragment {
  const { of, resolver } = describer;
  const pieceOf = ({ token }: Entry): Fragment => {
    const { definition } = resolver.resolve(token);
    // In a patch (the option `partial`), no field is required. A property that is `undefined` is written as `null`.
    if (partial && definition.kind === 'field')
      return pieceAt(definition.at, withoutDefault(describeItem(definition.token, describer, facts)), false);
    const piece = asPiece(withoutAnnotations(of(token)), !partial && !facts.mayBeAbsent(token));
    const cleared = partial && definition.kind !== 'inherited' && clearableField(token, resolver);
    return cleared ? overlay(piece, pieceAt(cleared, { type: 'null' }, false)) : piece;
  };
  // An entry whose value comes from a service normally writes no field. It may write `null` in two cases: its token is
  // nullable, or the object is a patch, where the field must be present for a build to run the entry.
  const writesNothing = ({ given }: Entry): boolean => {
    const { definition } = resolver.resolve(given);
    const token = definition.kind === 'field' && !partial ? definition.token : given;
    return ignoresInput(token, resolver) && !takesNull(token, resolver);
  };
  const visible = entries.filter((entry) => !isLeftOut(entry, resolver) && !writesNothing(entry));
  const writable = visible.filter(({ token }) => facts.hasWriter(token));
  const written = merge(writable.map(pieceOf));
  // An entry is unwritable if `toPlain` cannot serialize its token, such as a codec with no `encode`. There are two cases:
  // - A writable entry has the same field. The response gets the field from that entry, so `written` describes it.
  // - No writable entry has the field. `toPlain` then throws unless the value is absent. The schema lists the field all
  //   the same, so that it shows every field that the object declares. `unwritable` holds the entries of this case.
  const unwritable = visible.filter(({ token }) => {
    const { definition } = resolver.resolve(token);
    return (
      definition.kind === 'field' &&
      !facts.hasWriter(token) &&
      !schemasAt(written, definition.at).some(Boolean)
    );
  });
  const pieces = [
    ...(writable.length ? [written] : []),
    ...unwritable.map(pieceOf),
    ...computed.map(({ field, token }) => pieceAt([field], of(token), !facts.mayBeAbsent(token))),
    ...(type ? tagPiecesOf(type, describer) : []),
  ];
  return keywordsOf(merge(pieces)) ?? {};
}

/** Describes the data of `fromParts`, which has each part under the entry's own name. */
function describeParts(
  { object, isCopy }: DefinitionOf<'parts'>,
  { of, resolver }: Describer,
  facts: WriterFacts,
): Fragment {
  const pieces = [
    ...writtenParts(object.entries, resolver).map(({ name, token }) =>
      pieceAt([name], of(token), !object.partial && (isCopy || !facts.mayBeAbsent(token))),
    ),
    ...object.computed.map(({ field, token }) => pieceAt([field], of(token), !facts.mayBeAbsent(token))),
  ];
  return merge(pieces);
}

function merge(pieces: readonly Fragment[]): Fragment {
  return pieces.length ? combineAll(pieces, overlay) : EMPTY_OBJECT;
}

/**
 * Returns a schema for each tag field that selects this class among the subclasses of a base class. `toPlain` writes
 * these tags even when it is called with the subclass itself as the token.
 */
function tagPiecesOf(type: Class, { resolver }: Describer): Fragment[] {
  return tagsOf(type, resolver)
    .reverse()
    .map(({ at, tag }) => pieceAt(at, tagSchema([tag]), true));
}

/**
 * Describes a variant's data together with its tag field. A variant may have several tags, and the schema lists those
 * that `toPlain` can write:
 * - If the variant's own data has the tag field, any tag that fits that field.
 * - Otherwise, for a model, only the first tag.
 * - Otherwise any of the tags, because `toPlain` copies the tag from the value.
 */
function describeVariant(
  token: Token,
  at: Path,
  tags: readonly Tag[],
  describer: Describer,
  facts: WriterFacts,
): Fragment {
  const piece = asPiece(describer.of(token), !facts.mayBeAbsent(token));
  const held = schemasAt(piece, at);
  const isModel = buildsModel(token, describer);
  const possible = tags.filter((tag, index) =>
    held.some((schema) => (schema ? mayBe(schema, tag) : !isModel || !index)),
  );
  return overlay(pieceAt(at, tagSchema(possible.length ? possible : tags), true), piece);
}

function describeFallback(
  token: Token,
  at: Path,
  tagged: Fragment | undefined,
  describer: Describer,
  facts: WriterFacts,
): Fragment {
  const own = asPiece(describer.of(token), !facts.mayBeAbsent(token));
  // Unless the fallback is a model, `toPlain` copies the value's unrecognized tag into the data, so allow that field.
  const piece = buildsModel(token, describer) ? own : overlay(own, pieceAt(at, {}, false));
  return tagged && schemasAt(piece, at).some(Boolean) ? { ...keywordsOf(piece), not: tagged } : piece;
}

function mayBe(schema: Keywords, tag: Tag): boolean {
  const types = typesIn(schema).map((type) => (type === 'integer' ? 'number' : type));
  return (!types.length || types.includes(typeof tag)) && (constantsIn(schema)?.includes(tag) ?? true);
}

function buildsModel(token: Token, { resolver }: Describer): boolean {
  const definitions = receiversOf(token, resolver).map(({ definition }) => definition);
  const last = definitions.at(-1);
  const object = last?.kind === 'parts' ? last.object : last;
  return (
    object?.kind === 'object' &&
    !!object.type &&
    !definitions.some((each) => hasFact(each, 'transformsProduct'))
  );
}
