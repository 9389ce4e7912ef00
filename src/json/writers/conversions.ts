// The writers of `codec` and `pipe`, which undo the conversions that a build applied.
import { tokenOfStep, type DefinitionOf } from '../../core/definition';
import { isSchema, nameOf } from '../../core/inspect';
import type { Token } from '../../core/types';
import { ignoreRejection, isObject, isThenable } from '../../core/values';
import { isInstance, prototypeOf } from '../../engine/call';
import { printable } from '../../errors/text';
import { isLeftOut } from '../../queries/hidden';
import { keysReadBy } from '../../queries/known-keys';
import { ignoresInput, readerOf } from '../../queries/receivers';
import { Comparison, looksEqual } from './equality';
import { containsWriteOnly } from './hidden-entries';
import { jsonOf } from './json-data';
import type { Mode } from './mode';
import { copyOf } from './schema-runner';
import { Unwritable } from './unwritable';
import type { Write, Writers } from './writing';

/** Returns a writer that runs the writers of a pipe's steps from the last to the first. */
export function inReverse(steps: readonly Write[]): Write {
  return (value, writing) => {
    const outer = writing.mode;
    const data = steps.reduceRight((product, write, index) => {
      writing.changeMode({
        feedsEarlierStep: outer.feedsEarlierStep || index > 0,
        followsLaterStep: outer.followsLaterStep || index < steps.length - 1,
      });
      return write(product, writing);
    }, value);
    // `misreadsFalse` outlasts this pipe only if an enclosing pipe has an earlier step to write.
    if (outer.feedsEarlierStep) writing.restoreMode(outer);
    else writing.mode = outer;
    return data;
  };
}

/**
 * Returns the writer of a `pipe` of tokens. If the steps are schemas that cannot be reversed one by one, as when both
 * coerce, the value itself is written, provided that the whole pipe builds an equal value from that data.
 */
export function pipeWriter(pipe: Token, definition: DefinitionOf<'pipe'>, writers: Writers): Write {
  const steps = definition.steps.flatMap((step) => tokenOfStep(step, writers.resolver) ?? []);
  const write = inReverse(stepWriters(steps, writers));
  if (!steps.every(isSchema)) return write;
  return (value, writing) => {
    const result = writing.attempt(write, value);
    if (!(result instanceof Unwritable)) return result;
    const data = writing.attempt(jsonOf, value);
    const rebuilt = data instanceof Unwritable ? undefined : writing.build(pipe, copyOf(data));
    if (isObject(rebuilt) && new Comparison().equal(rebuilt.value, value)) return data;
    throw result;
  };
}

/** Returns a writer for each step of a pipe. */
function stepWriters(steps: readonly Token[], writers: Writers): Write[] {
  const { resolver } = writers;
  const firstHiding = steps
    .slice(0, -1)
    .findIndex((step) => ignoresInput(step, resolver) || containsWriteOnly(step, resolver));
  return steps.map((step, index) => {
    const write = stepWriter(step, steps[index + 1], writers);
    return firstHiding >= 0 && index > firstHiding ? inMode({ hasHiddenValues: true }, write) : write;
  });
}

/** Returns a writer that runs `write` in a changed mode. */
export function inMode(changes: Partial<Mode>, write: Write): Write {
  return (value, writing) => {
    const outer = writing.changeMode(changes);
    const data = write(value, writing);
    writing.restoreMode(outer);
    return data;
  };
}

/**
 * Returns the writer of one step of a pipe. The writer refuses the value if this step builds an object with computed
 * values, and the `next` step keeps a computed value but drops an entry. For example, if `next` keeps `total` and drops
 * `price`, the data would lack `price`, and a build could not compute the same `total`.
 */
function stepWriter(step: Token, next: Token | undefined, writers: Writers): Write {
  const { resolver } = writers;
  const write = writers.of(step);
  const object = next && readerOf(step, resolver);
  if (object?.kind !== 'object' || !object.computed.length || !next) return write;
  const { keys, all } = keysReadBy(next, resolver);
  if (all || !object.computed.some(({ name }) => keys.has(name))) return write;
  const unread = object.entries.filter((entry) => !keys.has(entry.name) && !isLeftOut(entry, resolver));
  return (value, writing) => {
    const lost = isObject(value) && unread.find(({ name }) => !(name in value));
    if (lost)
      writing.notSerializable(
        `a step that keeps a computed value and drops the entry ${printable(lost.name)}`,
        'Keep the entry too, or use a codec() with encode',
      );
    return write(value, writing);
  };
}

/** Returns the writer of a codec that has an `encode`. */
export function codecWriter(token: Token, definition: DefinitionOf<'codec'>, writers: Writers): Write {
  const { token: inner, encode, decode } = definition;
  const write = writers.of(inner);
  const prototype = prototypeOf(token);
  return (value, writing) => {
    if (prototype && !isInstance(value, prototype))
      writing.wrongKind(`an instance of ${nameOf(token)}`, value);
    let encoded: unknown;
    try {
      encoded = encode?.(value as never);
    } catch (cause) {
      writing.callbackFailed('the encode of its codec', cause, 'mismatch');
    }
    ignoreRejection(encoded);
    if (isThenable(encoded)) writing.refuse('the encode of its codec returned a promise. Make it sync');

    const { losses } = writing;
    const insideRepeat = writing.size.startConversion(definition, value);
    const data = write(encoded, writing);
    writing.size.insideRepeat = insideRepeat;
    // Discard the losses that the inner writer counted: they are about the result of `encode`, and not about the value.
    // For a codec, all that matters is whether `decode` gives the value back.
    if (writing.mode.countsLosses) writing.losses = decodesTo(value, encoded, decode) ? losses : Infinity;
    return data;
  };
}

/**
 * Returns whether `decode(encoded)` equals the original value. A successful `encode` does not prove this, because in a
 * `oneOf` an `encode` may be tried on another variant's value, and need not throw.
 */
function decodesTo(value: unknown, encoded: unknown, decode: (value: never) => unknown): boolean {
  try {
    const decoded = decode(encoded as never);
    return !ignoreRejection(decoded) && looksEqual(decoded, value);
  } catch {
    return false;
  }
}
