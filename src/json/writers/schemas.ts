// Serializes the output of a Standard Schema, such as a zod schema. If the schema has an `encode` method, that method
// produces the data. Otherwise the value itself is the candidate data, and it is written only if running the schema on
// it gives the same value back.
import { nameOf } from '../../core/inspect';
import type { Schema } from '../../core/types';
import { ignoreRejection, isObject, isPlainObject, isThenable, propertyOf } from '../../core/values';
import { setKey } from '../../engine/input-access';
import { encoderOf, type Encoder } from '../../schemas/reverse';
import { stepsOfIssue } from '../../schemas/schema-issues';
import { Comparison, looksEqual, type EqualityRules } from './equality';
import { dataAt, isContainer, isDate, jsonOf, textOf, type JsonChanges } from './json-data';
import { copyOf, schemaRunner, type RunSchema, type SchemaOutcome } from './schema-runner';
import { Unwritable } from './unwritable';
import type { Write, Writing } from './writing';

const USE_A_CODEC = 'Use a codec in place of a transform';

export function schemaWriter(schema: Schema): Write {
  // Create the writer on first use. Creating it inspects the schema, and a recursive schema may refer to a variable
  // that has not been initialized yet.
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
  const encoder = encoderOf(schema);
  return encoder ? encodingWriter(schema, encoder, run) : validatingWriter(schema, run);
}

function encodingWriter(schema: Schema, encoder: Encoder, run: RunSchema): Write {
  const { encode, hasCodec, mayEncodeWrongly, mayMisreadDates } = encoder;
  const write: Write = (value, writing) => {
    let encoded: unknown;
    try {
      encoded = encode(value);
    } catch (cause) {
      const issue = propertyOf(propertyOf(cause, 'issues'), 0);
      const problem = issue
        ? `refuses the value: ${writing.messageOf(issue)}`
        : `has no way back: ${writing.messageOf(cause)}. ${USE_A_CODEC}`;
      writing.refuse(`the ${nameOf(schema)} ${problem}`, issue ? 'mismatch' : 'token', { cause });
    }
    if (encoded === value && !isObject(value) && !(mayEncodeWrongly && hasCodec))
      return finish(value, run, writing);
    ignoreRejection(encoded);
    if (isThenable(encoded))
      writing.refuse(`the encode of the ${nameOf(schema)} returned a promise. Make it sync`);

    // `encode` changed this primitive although the schema has no codec, so it coerced or trimmed the value. The schema
    // would never output such a value: for example, `z.string().trim()` never outputs `' a '`. Count a loss, so that an
    // enclosing `withDefault` checks whether the value is its default.
    if (!hasCodec && !isObject(value)) writing.losses++;
    const changes: JsonChanges = {};
    const data = finish(encoded, run, writing, changes);
    const mustCheckDates = changes.dates && mayMisreadDates && (hasCodec || !writing.mode.isResponse);
    const mustMatch = mayEncodeWrongly || changes.others || mustCheckDates;
    if (!mustMatch && !writing.mode.countsLosses) return data;
    const outcome = runOnData(data, encoded, changes, run, writing);
    if (outcome.status === 'unknown' || outcome.status === 'asyncTransform') return data;
    const comparison = new Comparison({
      allowsDroppedKeys: true,
      allowsDroppedClass: !changes.others || writing.mode.followsLaterStep,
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
    if (!writing.mode.followsLaterStep) return write(value, writing);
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
  /**
   * Tries to write `value` as `form`, which is the value itself or a conversion of it, such as the ISO string of a
   * `Date`. `outcome` is the schema's result for `form`. Returns `undefined` unless the schema gives `value` back.
   */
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
    const allowsDroppedClass = form === value || writing.mode.followsLaterStep;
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
    // The value itself did not work as input. Try its converted forms: for example, a schema that parses a string into
    // a `Date` rejects the `Date`, but accepts its ISO string.
    for (const form of otherFormsOf(value, writing, outcome)) {
      const other = dataFor(form, run(form), value, writing);
      if (other) return other.data;
    }
    return refuseOutcome(schema, outcome, value, writing);
  };
}

/**
 * Yields conversions of the value to try as the schema's input: the JSON copy of an object and, inside a pipe, forms in
 * which scalars are strings, such as `'7'` for `7`.
 */
function* otherFormsOf(value: unknown, writing: Writing, outcome?: SchemaOutcome): Generator {
  const isInPipe = writing.mode.feedsEarlierStep || writing.mode.followsLaterStep;
  if (isObject(value)) {
    if (writing.mode.feedsEarlierStep && outcome?.status === 'rejected')
      yield withTextAt(outcome.issues, value);
    const json = isInPipe ? writing.attempt(jsonOf, value) : jsonOf(value, writing);
    if (!(json instanceof Unwritable)) yield json;
  } else if (isInPipe && textOf(value) !== undefined && !(value === false && writing.mode.misreadsFalse))
    yield textOf(value);
}

/**
 * Returns a copy of the value in which each scalar that the schema rejected is converted to a string. For example, an
 * issue at `age` turns `{ age: 7 }` into `{ age: '7' }`, which is what an earlier step of the pipe may have built.
 */
function withTextAt(issues: readonly unknown[], value: unknown): unknown {
  const copy = copyOf(value);
  for (const issue of issues) {
    const path = stepsOfIssue(issue);
    const parentPath = path.slice(0, -1);
    const [parent, text] = [dataAt(copy, parentPath), textOf(dataAt(copy, path))];
    // `copyOf` does not copy class instances. If `parent` is still the user's own object, it must not be modified.
    if (path.length && text !== undefined && parent !== dataAt(value, parentPath))
      setKey(parent as Record<string, unknown>, String(path.at(-1)), text);
  }
  return copy;
}

/**
 * Returns the data to write for `input`, a value that the schema reads. That is normally a JSON copy. If the schema
 * follows another step in a pipe, it is `input` itself, because the writer of that step does the conversion.
 */
function finish(input: unknown, run: RunSchema, writing: Writing, changes?: JsonChanges): unknown {
  if (!writing.mode.feedsEarlierStep) return jsonOf(input, writing, changes);
  if (!writing.mode.misreadsFalse && (input === false || isObject(input)) && misreadsFalse(input, run))
    writing.changeMode({ misreadsFalse: true });
  return input;
}

/**
 * Returns whether the schema's output changes when each `false` in the input is replaced with the text `'false'`, as it
 * does for `z.coerce.boolean()`. An earlier `String` step of a pipe would make that replacement.
 */
function misreadsFalse(input: unknown, run: RunSchema): boolean {
  const replaced: unknown[] = [];
  const withText = copyOf(input, (leaf) => (leaf === false && replaced.push(leaf) ? 'false' : leaf));
  if (!replaced.length) return false;
  const [fromText, original] = [run(withText), run(input)];
  return (
    fromText.status === 'accepted' &&
    original.status === 'accepted' &&
    !looksEqual(fromText.value, original.value)
  );
}

/**
 * Runs the schema on `data`, the JSON copy of `input`, to see what a build would return. A schema such as `z.date()`
 * rejects every JSON value, so after a rejection this tries again with each `Date` left as a `Date`.
 */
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
  // If a transform turned the input into a class instance, the instance's keys do not tell which input keys the schema
  // read. Keep all of them in that case.
  const keys = isPlainObject(output) ? Object.keys(output) : Object.keys(input);
  for (const key of keys) setKey(fields, key, withKeysOf(output[key], input[key], results));
  return fields;
}

/**
 * An `override` for `Comparison` that treats scalars with the same text, such as `7` and `'7'`, as equal. It applies
 * only if a later step of a pipe will convert the value, or to a `Date` in a response. Returns `undefined` to leave the
 * usual comparison to decide.
 */
function haveSameText(a: unknown, b: unknown, writing: Writing): true | undefined {
  const { followsLaterStep, isResponse, misreadsFalse } = writing.mode;
  if (!(followsLaterStep || (isResponse && isDate(b))) || (b === false && misreadsFalse)) return undefined;
  const [first, second] = [a, b].map((each) => (typeof each === 'string' ? each : textOf(each)));
  return first !== undefined && first === second ? true : undefined;
}

/**
 * Returns whether two strings are equal apart from case, surrounding whitespace and Unicode normalization. zod's
 * `encode` may change these, because it also applies `.toLowerCase()`, `.trim()` and `.normalize()`.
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
