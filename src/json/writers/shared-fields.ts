// Checks for an object in which several entries read the same field, such as
// `{ text: field('id', String), id: Number }`. The data can hold only one value in that field, so every such entry must
// build its original value from that one value.
import { tokenOfStep, type Entry, type Resolver } from '../../core/definition';
import { isSchema } from '../../core/inspect';
import { hasFact } from '../../core/kinds';
import type { Path, Schema, Token } from '../../core/types';
import { isObject } from '../../core/values';
import type { Fields } from '../../engine/input-access';
import { whenHidden } from '../../queries/hidden';
import { receiversOf, selectedVariants } from '../../queries/receivers';
import { sentTest } from '../../queries/sent';
import { absenceTest } from './absent-values';
import { Comparison, looksEqual } from './equality';
import { dataAt, isContainer, startsWith } from './json-data';
import { valueOfMember } from './layout';
import { schemaRunner } from './schema-runner';
import { tagIn } from './variants';
import type { Member, Writing } from './writing';

/**
 * Returns whether a token builds the same value from two inputs. `own` is the data that the token's writer produced.
 * `merged` is what a build will really get, such as `own` combined with the data of the object's other entries.
 */
export function readsSameValue(
  token: Token,
  own: unknown,
  merged: unknown,
  resolver: Resolver,
  writing: Writing,
): boolean {
  if (own === merged) return true;
  const same = (inner: Token | undefined): boolean =>
    inner ? readsSameValue(inner, own, merged, resolver, writing) : looksEqual(own, merged);
  const sameAt = (inner: Token, paths: readonly Path[]): boolean =>
    !paths.some((path) => isBlocked(merged, path)) &&
    readsSameValue(inner, firstAt(own, paths), firstAt(merged, paths), resolver, writing);
  const { definition, schema } = resolver.resolve(token);
  if (schema && !isSchema(schema)) return same(schema);
  return sameDefinition() || (!!schema && schemaReadsSameValue(schema, own, merged));

  function sameDefinition(): boolean {
    if (definition.kind === 'optional' || definition.kind === 'default') {
      const absent = [own, merged].filter(absenceTest(definition.token, resolver));
      if (absent.length)
        return absent.length === 2 || (definition.kind === 'default' && scalarsReadSameValue());
    }
    if (definition.kind === 'nullable' && (own === null || merged === null)) return false;
    if (definition.kind === 'codec') return same(definition.token) || scalarsReadSameValue();
    if (hasFact(definition, 'passesInputOn')) return same(definition.token);
    if (hasFact(definition, 'isCollection')) {
      if (!isContainer(own) || !isContainer(merged) || Array.isArray(own) !== Array.isArray(merged))
        return false;
      const keys = Object.keys(merged);
      return (
        keys.length === Object.keys(own).length && keys.every((key) => sameAt(definition.token, [[key]]))
      );
    }
    switch (definition.kind) {
      case 'service':
        return true;
      case 'field':
        return sameAt(definition.token, [definition.at, ...definition.aliases]);
      case 'inherited':
        return sameAt(definition.token, [[definition.name]]);
      case 'object':
        return (
          isObject(own) &&
          isObject(merged) &&
          definition.entries.every((entry) => sameEntry(entry, definition.partial))
        );
      case 'parts':
        return definition.object.entries.every(
          ({ name, isWriteOnly }) => isWriteOnly || looksEqual(dataAt(own, [name]), dataAt(merged, [name])),
        );
      case 'choice': {
        if (own === undefined && whenHidden(token, resolver) === 'always') return true;
        const [variant, other] = [own, merged].map(
          (data) => selectedVariants(definition, tagIn(definition, data), resolver)[0],
        );
        return variant === other && same(variant);
      }
      case 'lazy': {
        const found = definition.find();
        return typeof found !== 'string' && same(found);
      }
      case 'pipe':
        return (
          same(definition.steps[0] && tokenOfStep(definition.steps[0], resolver)) || scalarsReadSameValue()
        );
      case 'schema':
        return looksEqual(own, merged) || schemaReadsSameValue(definition.schema, own, merged);
      case 'scalar':
        return scalarsReadSameValue();
      case 'ref':
      case 'instance':
      case 'missing':
      case 'factory':
      case 'construct':
      case 'builder':
        return looksEqual(own, merged);
    }
  }

  function sameEntry(entry: Entry, isInPatch: boolean): boolean {
    if (entry.isWriteOnly) return true;
    const isSent = isInPatch ? sentTest(entry, resolver) : undefined;
    return isSent && !(isSent(own) && isSent(merged)) ? isSent(own) === isSent(merged) : same(entry.token);
  }

  /** Builds the token from both scalars, because different scalars such as `1.5` and `'1.50'` may give one value. */
  function scalarsReadSameValue(): boolean {
    if (isContainer(own) || isContainer(merged)) return false;
    const [a, b] = [writing.build(token, own), writing.build(token, merged)];
    return isObject(a) && isObject(b) && looksEqual(a.value, b.value);
  }
}

/**
 * Returns whether an entry that cannot be serialized, such as a codec with no `encode`, can safely be skipped. It can
 * if other entries write the fields that it reads, and it would build its current value from their data.
 */
export function isWrittenByOthers(
  member: Member,
  others: readonly Member[],
  object: Fields,
  data: unknown,
  resolver: Resolver,
  writing: Writing,
): boolean {
  const places = placesOf(member);
  const writerOf = (place: Path): Member | undefined =>
    others.find((other) => placesOf(other).some((otherPlace) => startsWith(place, otherPlace))) ??
    // An entry such as `field([], z.unknown())` writes fields that it does not name.
    others.find((other) => !other.at.length && dataAt(data, place) !== undefined);
  const writers = places.map(writerOf);
  if (!places.length || writers.includes(undefined)) return false;

  // A trial build is not needed if the other entry is sure to write data that gives this entry the same value:
  // - Its token is `String`, which writes the original input back unchanged.
  // - Its token is also this entry's first step, as `Number` is in `pipe(Number, fn)`, so `fn` gets the same input.
  //   A token inside `optional` or `withDefault` is not the first step, because the wrapper handles an absent field.
  const receivers = receiversOf(member.valueToken, resolver);
  const wrapper = receivers.findIndex(({ definition }) => hasFact(definition, 'handlesAbsent'));
  const firstSteps = wrapper < 0 ? receivers : receivers.slice(0, wrapper + 1);
  const keepsInput = (other: Member | undefined): boolean =>
    other?.at.length === member.at.length &&
    (other.valueToken === String || firstSteps.some(({ token }) => token === other.valueToken));
  if (writers.every(keepsInput)) return true;
  const rebuilt = writing.build(member.token, data);
  return isObject(rebuilt) ? looksEqual(rebuilt.value, valueOfMember(member, object)) : rebuilt === 'unknown';
}

function placesOf({ at, reads }: Member): Path[] {
  return at.length ? [at] : Array.from(reads().keys, (key) => [key]);
}

/**
 * Returns whether the path runs into a scalar before its end, as `['a', 'b']` does in `{ a: 1 }`. A build refuses that.
 */
function isBlocked(data: unknown, path: Path): boolean {
  return path.some((_step, index) => index > 0 && !isObject(dataAt(data, path.slice(0, index)) ?? {}));
}

function firstAt(data: unknown, paths: readonly Path[]): unknown {
  return paths.map((path) => dataAt(data, path)).find((value) => value !== undefined);
}

function schemaReadsSameValue(schema: Schema, own: unknown, merged: unknown): boolean {
  const run = schemaRunner(schema);
  const [a, b] = [run(own), run(merged)];
  if (a.status === 'accepted' && b.status === 'accepted') return looksEqual(a.value, b.value);
  // If the schema does not accept even `own`, it is async or accepts no JSON, like `z.date()`, and there are no outputs
  // to compare. Compare the inputs instead: `merged` must contain all of `own`, and may have more keys.
  return a.status !== 'accepted' && new Comparison({ allowsDroppedKeys: true }).equal(own, merged);
}
