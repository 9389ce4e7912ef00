// The writers of `codec` and `pipe`, which undo the conversions that a build applied.
import type { DefinitionOf } from '../../core/definition';
import { nameOf } from '../../core/inspect';
import type { Token } from '../../core/types';
import { ignoreRejection, isThenable } from '../../core/values';
import { isInstance, prototypeOf } from '../../engine/call';
import { Comparison } from './equality';
import type { Writers } from './writers';
import type { Write } from './writing';

/** Returns a writer that runs the writers of a pipe's steps from the last to the first. */
export function pipeWriter(steps: readonly Write[]): Write {
  return (value, writing) => {
    const { feedsEarlierStep, followsLaterStep, misreadsFalse } = writing;
    const data = steps.reduceRight((product, write, index) => {
      writing.feedsEarlierStep = feedsEarlierStep || index > 0;
      writing.followsLaterStep = followsLaterStep || index < steps.length - 1;
      return write(product, writing);
    }, value);
    writing.feedsEarlierStep = feedsEarlierStep;
    writing.followsLaterStep = followsLaterStep;
    if (!feedsEarlierStep) writing.misreadsFalse = misreadsFalse;
    return data;
  };
}

export function codecWriter(token: Token, definition: DefinitionOf<'codec'>, writers: Writers): Write {
  const { token: inner, encode, decode } = definition;
  const write = writers.of(inner);
  const prototype = prototypeOf(token);
  return (value, writing) => {
    if (!encode) return writing.notSerializable(`the codec of ${nameOf(inner)}`, 'Give it an encode');
    if (prototype && !isInstance(value, prototype))
      writing.wrongKind(`an instance of ${nameOf(token)}`, value);
    let encoded: unknown;
    try {
      encoded = encode(value as never);
    } catch (cause) {
      writing.callbackFailed('the encode of its codec', cause, 'mismatch');
    }
    ignoreRejection(encoded);
    if (isThenable(encoded)) writing.refuse('the encode of its codec returned a promise. Make it sync');

    const { losses } = writing;
    const insideRepeat = writing.size.startConversion(definition, value);
    const data = write(encoded, writing);
    writing.size.insideRepeat = insideRepeat;
    // Extra keys in the result of `encode` are no part of the value, so they are no loss.
    if (writing.countsLosses) writing.losses = decodesTo(value, encoded, decode) ? losses : Infinity;
    return data;
  };
}

/** An `encode` may return valid data for a value that belongs to another variant, and only `decode` reveals that. */
function decodesTo(value: unknown, encoded: unknown, decode: (value: never) => unknown): boolean {
  try {
    const decoded = decode(encoded as never);
    return !ignoreRejection(decoded) && new Comparison({ trustsHiddenState: true }).equal(decoded, value);
  } catch {
    return false;
  }
}
