import { nameOf } from '../core/inspect';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { propertyOf } from '../core/values';
import { Callee } from '../engine/call';
import { Composite } from '../engine/composite';
import type { Context } from '../engine/context';
import { andThen, type Failure } from '../engine/outcome';
import type { Run } from '../engine/plan';
import { inputErrorsIn, issue } from '../errors/issues';
import { withUserMessage } from '../errors/problem';
import { assertFunction, assertToken } from '../errors/registration-error';
import { joinedName } from '../errors/text';
import { productContextOf } from '../plans/value-source';

/**
 * Returns a token that builds `token` and converts the product with `decode`. `encode` converts the value back, for
 * `toPlain`.
 *
 * Anything that `decode` throws is reported as invalid input. An `InputError` keeps its message, and any other error
 * gets a generic message.
 */
export function codec<K extends Token, T>(
  token: K,
  options: {
    readonly decode: (value: OutputOf<K>) => T;
    readonly encode?: ((value: Awaited<T>) => OutputOf<K>) | undefined;
  },
): Key<Awaited<T>, InputOf<K>> {
  assertToken(token, 'Cannot make a codec', 'codec');
  const name = joinedName([nameOf(token), 'a codec'], ' → ');
  const place = `Cannot make a codec of ${nameOf(token)}`;
  assertFunction(propertyOf(options, 'decode'), place, 'a function as decode');
  const { decode, encode } = options;
  if (encode !== undefined) assertFunction(encode, place, 'a function as encode');
  const decoder = new Decoder(`decoding ${nameOf(token)}`);

  return new Composite(name, { kind: 'codec', token, decode, encode }, (planner): Run => {
    const inner = planner.planFor(token);
    const productContext = productContextOf(token, planner);
    return (input, context) =>
      andThen(inner.run(input, context), (value) => decoder.call(decode, value, productContext(context)));
  });
}

class Decoder extends Callee {
  call(decode: (value: never) => unknown, value: never, context: Context): unknown {
    try {
      return this.returned(decode(value), context);
    } catch (thrown) {
      return this.rejected(thrown, context);
    }
  }

  override rejected(thrown: unknown, context: Context): Failure {
    if (inputErrorsIn(thrown)) return super.rejected(thrown, context);
    // The message is generic, because a parser's own message may quote the input or reveal details of the program.
    const { path, messageSettings } = context;
    const refusal = issue(
      'INVALID_INPUT',
      'the value cannot be read',
      messageSettings.quoteInput ? { cause: thrown } : undefined,
    );
    return context.failure([
      withUserMessage({ ...refusal, path }, { reason: 'unreadable', cause: thrown }, messageSettings),
    ]);
  }
}
