// The writer of Standard Schemas. A schema with an `encode` is run backwards. Any other schema is run on the data
// that would be written, and must give the value back.
import { nameOf } from '../../core/inspect';
import type { Path, Schema } from '../../core/types';
import { ignoreRejection, isObject, isThenable, propertyOf } from '../../core/values';
import { setKey } from '../../engine/input-access';
import { Comparison, type EqualityRules } from './equality';
import { dataAt, hasPlainPrototype, isContainer, jsonOf, textOf, type JsonChanges } from './json-data';
import { copyOf, schemaRunner, syncSchemaOf, type RunSchema, type SchemaOutcome } from './schema-runner';
import { Unwritable, type Write, type Writing } from './writing';
import { zodTypesIn } from './zod';

const USE_A_CODEC = 'Use a codec in place of a transform';

/** The types of zod 4 that may take both a `Date` and its text, and make different values of the two. */
const ZOD_TYPES_FOR_DATE_OR_TEXT = ['any', 'unknown', 'custom', 'union'];

/** The types of zod 4 that `parse` and `encode` treat differently. */
const ZOD_TYPES_WITH_DIRECTION = [
  'codec',
  'transform',
  'pipe',
  'default',
  'prefault',
  'catch',
  'success',
  'readonly',
];

export function schemaWriter(schema: Schema): Write {
  // A recursive schema may refer to a variable that is not set until the schema is used.
  let write: Write | undefined;
  return (value, writing) => {
    write ??= createWriter(schema);
    if (!isObject(value)) return write(value, writing);
    const insideRepeat = writing.size.startConversion(write, value);
    const data = write(value, writing);
    writing.size.insideRepeat = insideRepeat;
    return data;
  };
}

function createWriter(schema: Schema): Write {
  const run = schemaRunner(schema);
  const encode = encoderOf(schema);
  return encode ? encodingWriter(schema, encode, run) : validatingWriter(schema, run);
}

function encoderOf(schema: Schema): ((value: unknown) => unknown) | undefined {
  const sync = syncSchemaOf(schema);
  const [encode, parse] = [memberOf(sync, 'encode'), memberOf(sync, 'parse')];
  const types = zodTypesIn(schema);
  if (typeof encode === 'function') {
    // zod's `parse` is several times faster than its `encode`, and for most schemas gives the same result.
    const isSymmetric = types && !ZOD_TYPES_WITH_DIRECTION.some((type) => types.has(type));
    const method = isSymmetric && typeof parse === 'function' ? parse : encode;
    return (value): unknown => Reflect.apply(method, sync, [value]);
  }
  // A schema of zod/mini has no `encode` method. This call is what zod's function `encode` does.
  if (typeof parse !== 'function' || !types?.has('codec') || types.has('transform')) return undefined;
  return (value): unknown => Reflect.apply(parse, sync, [value, { direction: 'backward' }]);
}

/**
 * Reads a member of a schema without throwing. arktype's getter `encode` throws unless the program has imported
 * `arktype/codecs`.
 */
function memberOf(schema: Schema, name: string): unknown {
  try {
    return propertyOf(schema, name);
  } catch {
    return undefined;
  }
}

function encodingWriter(schema: Schema, encode: (value: unknown) => unknown, run: RunSchema): Write {
  const types = zodTypesIn(schema);
  const has = (type: string): boolean => types?.has(type) ?? false;
  const hasCodec = !types || has('codec');
  // zod applies an `overwrite` in both directions, and a union may encode with one option and decode with another.
  // Another library's `encode` may return its errors in place of data.
  const mayEncodeWrongly = !types || has('overwrite') || (hasCodec && has('union'));
  const mayMisreadDates = ZOD_TYPES_FOR_DATE_OR_TEXT.some(has);

  const write: Write = (value, writing) => {
    let encoded: unknown;
    try {
      encoded = encode(value);
    } catch (cause) {
      const issue = propertyOf(propertyOf(cause, 'issues'), 0);
      if (issue)
        writing.refuse(`the ${nameOf(schema)} refuses the value: ${writing.messageOf(issue)}`, 'mismatch', {
          cause,
        });
      writing.refuse(
        `the ${nameOf(schema)} has no way back: ${writing.messageOf(cause)}. ${USE_A_CODEC}`,
        'token',
        {
          cause,
        },
      );
    }
    if (encoded === value && !isObject(value) && !(mayEncodeWrongly && hasCodec))
      return finish(value, run, writing);
    ignoreRejection(encoded);
    if (isThenable(encoded))
      writing.refuse(`the encode of the ${nameOf(schema)} returned a promise. Make it sync`);

    // With no codec, a changed primitive was coerced or trimmed, so the schema cannot have built it. It may be
    // a default.
    if (!hasCodec && !isObject(value)) writing.losses++;
    const changes: JsonChanges = {};
    const data = finish(encoded, run, writing, changes);
    const mustMatch = mayEncodeWrongly || changes.others || (changes.dates && mayMisreadDates);
    if (!mustMatch && !writing.countsLosses) return data;
    const outcome = runOnData(data, encoded, changes, run, writing);
    if (outcome.status === 'unknown' || outcome.status === 'asyncTransform') return data;
    const comparison = new Comparison({
      allowsDroppedKeys: true,
      allowsDroppedClass: !changes.others || writing.followsLaterStep,
      trustsHiddenState: true,
      override: (rebuilt, original) =>
        isNormalizedText(rebuilt, original) || haveSameText(rebuilt, original, writing),
    });
    const isEqual = outcome.status === 'accepted' && comparison.equal(outcome.value, value);
    if (!isEqual && mustMatch) refuseOutcome(schema, outcome, value, writing);
    writing.losses += isEqual ? comparison.dropped : Infinity;
    return data;
  };

  return (value, writing) => {
    if (!writing.followsLaterStep) return write(value, writing);
    const result = writing.attempt(write, value);
    if (!(result instanceof Unwritable)) return result;
    for (const form of otherFormsOf(value, writing)) {
      const data = writing.attempt(write, form);
      if (!(data instanceof Unwritable)) return data;
    }
    throw result;
  };
}

function validatingWriter(schema: Schema, run: RunSchema): Write {
  /** Returns the data for one form of the value, if the schema's outcome for that form is the value. */
  function dataFor(
    form: unknown,
    outcome: SchemaOutcome,
    value: unknown,
    writing: Writing,
  ): { data: unknown } | undefined {
    if (outcome.status !== 'accepted') return undefined;
    const rules: EqualityRules = {
      override: (rebuilt, original) => haveSameText(rebuilt, original, writing),
    };
    const allowsDroppedClass = form === value || writing.followsLaterStep;
    const comparison = new Comparison({ ...rules, allowsDroppedKeys: true, allowsDroppedClass });
    if (!comparison.equal(outcome.value, value)) return undefined;
    const kept = comparison.dropped ? withKeysOf(outcome.value, form, new Map()) : form;
    const changes: JsonChanges = {};
    const data = finish(kept, run, writing, changes);
    if (comparison.dropped || changes.dates || changes.others) {
      const rebuilt = runOnData(data, kept, changes, run, writing);
      if (rebuilt.status !== 'accepted' || !new Comparison(rules).equal(rebuilt.value, outcome.value))
        return undefined;
    }
    writing.losses += comparison.dropped;
    return { data };
  }

  return (value, writing) => {
    const outcome = run(value);
    if (
      outcome.status === 'unknown' ||
      (outcome.status === 'accepted' && !isObject(value) && outcome.value === value)
    )
      return finish(value, run, writing);
    const written = dataFor(value, outcome, value, writing);
    if (written) return written.data;
    // A schema that parses text, as into a `Date`, takes only the written form of the value.
    for (const form of otherFormsOf(value, writing, outcome)) {
      const other = dataFor(form, run(form), value, writing);
      if (other) return other.data;
    }
    return refuseOutcome(schema, outcome, value, writing);
  };
}

/** Yields the forms, other than the value itself, in which the value may reach the schema. */
function* otherFormsOf(value: unknown, writing: Writing, outcome?: SchemaOutcome): Generator {
  const isInPipe = writing.feedsEarlierStep || writing.followsLaterStep;
  if (isObject(value)) {
    if (writing.feedsEarlierStep && outcome?.status === 'rejected') yield withTextAt(outcome.issues, value);
    const json = isInPipe ? writing.attempt(jsonOf, value) : jsonOf(value, writing);
    if (!(json instanceof Unwritable)) yield json;
  } else if (isInPipe && textOf(value) !== undefined && !(value === false && writing.misreadsFalse))
    yield textOf(value);
}

/** Returns a copy of the value in which each scalar that has an issue is text, as an earlier `String` gives it. */
function withTextAt(issues: readonly unknown[], value: unknown): unknown {
  const copy = copyOf(value);
  for (const issue of issues) {
    const steps = Array.from((propertyOf(issue, 'path') ?? []) as Iterable<unknown>);
    const path = steps.map((step) => (isObject(step) ? propertyOf(step, 'key') : step)) as Path;
    const parentPath = path.slice(0, -1);
    const [parent, text] = [dataAt(copy, parentPath), textOf(dataAt(copy, path))];
    // An instance of a class was not copied, and belongs to the user.
    if (path.length && text !== undefined && parent !== dataAt(value, parentPath))
      setKey(parent as Record<string, unknown>, String(path.at(-1)), text);
  }
  return copy;
}

/** Returns the schema's input as JSON, or unchanged if an earlier step of a pipe is to write that input. */
function finish(input: unknown, run: RunSchema, writing: Writing, changes?: JsonChanges): unknown {
  if (!writing.feedsEarlierStep) return jsonOf(input, writing, changes);
  if (input === false || isObject(input)) writing.misreadsFalse ||= misreadsFalse(input, run);
  return input;
}

/**
 * Returns whether the schema reads `'false'`, which an earlier `String` step would write, as something other than
 * `false`.
 */
function misreadsFalse(input: unknown, run: RunSchema): boolean {
  const replaced: unknown[] = [];
  const withText = copyOf(input, (leaf) => (leaf === false && replaced.push(leaf) ? 'false' : leaf));
  if (!replaced.length) return false;
  const [fromText, original] = [run(withText), run(input)];
  return (
    fromText.status === 'accepted' &&
    original.status === 'accepted' &&
    !new Comparison({ trustsHiddenState: true }).equal(fromText.value, original.value)
  );
}

/** Runs the schema on the data. A schema such as `z.date()` takes no JSON at all, so it gets the dates as they were. */
function runOnData(
  data: unknown,
  input: unknown,
  changes: JsonChanges,
  run: RunSchema,
  writing: Writing,
): SchemaOutcome {
  const outcome = run(data);
  return outcome.status === 'rejected' && changes.dates
    ? run(jsonOf(input, writing, { keepsDates: true }))
    : outcome;
}

/** Returns `input` with only the keys that the schema's `output` has. */
function withKeysOf(output: unknown, input: unknown, results: Map<unknown, unknown>): unknown {
  if (output === input || !isContainer(output) || !isContainer(input)) return input;
  if (results.has(output)) return results.get(output);
  if (Array.isArray(input)) {
    const items: unknown[] = [];
    results.set(output, items);
    for (const [index, item] of input.entries()) items.push(withKeysOf(output[index], item, results));
    return items;
  }
  const fields: Record<string, unknown> = {};
  results.set(output, fields);
  // The keys of an instance that a transform made say nothing about the keys that the schema read.
  const keys = hasPlainPrototype(output) ? Object.keys(output) : Object.keys(input);
  for (const key of keys) setKey(fields, key, withKeysOf(output[key], input[key], results));
  return fields;
}

/**
 * Returns true if a later step of the pipe gets the value, and `a` and `b` are the same scalar when written as
 * text.
 */
function haveSameText(a: unknown, b: unknown, writing: Writing): true | undefined {
  if (!writing.followsLaterStep || (b === false && writing.misreadsFalse)) return undefined;
  const [first, second] = [a, b].map((each) => (typeof each === 'string' ? each : textOf(each)));
  return first !== undefined && first === second ? true : undefined;
}

/**
 * Returns whether two texts differ only in case, outer spaces or Unicode form, all of which zod's `encode` may
 * change.
 */
function isNormalizedText(rebuilt: unknown, original: unknown): boolean {
  const fold = (text: string): string => text.trim().normalize().toUpperCase().toLowerCase();
  return typeof rebuilt === 'string' && typeof original === 'string' && fold(rebuilt) === fold(original);
}

function refuseOutcome(schema: Schema, outcome: SchemaOutcome, value: unknown, writing: Writing): never {
  const name = `the ${nameOf(schema)}`;
  if (outcome.status === 'rejected') {
    writing.refuse(
      `${name} refuses the value: ${writing.messageOf(outcome.issues[0])}. If the schema transforms its input, it has no way back. ${USE_A_CODEC}`,
      value === undefined ? 'mismatch' : 'token',
      'cause' in outcome ? { cause: outcome.cause } : undefined,
    );
  }
  const reason =
    outcome.status === 'accepted' ? 'it would build another value from the data' : 'its transform is async';
  writing.refuse(`${name} has no way back: ${reason}. Use a codec() with encode`, 'token');
}
