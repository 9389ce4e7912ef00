import type { Definition } from '../core/definition';
import { nameOf, needsNew } from '../core/inspect';
import type { Class, Key, Token } from '../core/types';
import { Composite } from '../engine/composite';
import type { Planner } from '../engine/plan';
import { expected } from '../errors/messages';
import { assertFunction, assertToken, refuse } from '../errors/registration-error';
import { Aggregate, targetFor } from '../plans/aggregate';
import { partOf } from '../plans/aggregate-part';
import type { ProductOf } from './types/builder';
import type { IfArgumentsFit, OutputsOf } from './types/construct';

/**
 * Returns a token that builds each of `tokens` from the input, and passes the products as arguments to a constructor or
 * a function. A missing required argument, an extra argument or an argument of the wrong type is a compile error.
 */
export function construct<F, const Tokens extends readonly Token[]>(
  // The second member of the union lets the compiler infer the parameter types of an arrow function.
  target: F | ((...args: NoInfer<OutputsOf<Tokens>>) => never),
  tokens: IfArgumentsFit<F, Tokens, Tokens>,
): Key<ProductOf<F>>;
export function construct(target: unknown, tokens: unknown): Key {
  assertFunction(target, 'Cannot make a construct', 'a class or a function');
  return constructionOf(target, tokens, needsNew(target));
}

/**
 * Returns the key for `construct` and `@builtFrom`.
 *
 * @param isClass Whether to call `callable` with `new`. The caller decides, because a class that was compiled to an ES5
 * `function` looks the same as a plain function.
 */
export function constructionOf(callable: Class, tokens: unknown, isClass: boolean): Key {
  const name = callable.name || 'an aggregate';
  if (!Array.isArray(tokens)) refuse(`Cannot construct ${name}`, expected('an array of tokens', tokens));
  const checked = Array.from(tokens, (token: unknown, index) => {
    assertToken(token, `Cannot construct ${name} with argument ${index + 1}`);
    return token;
  });
  const definition: Definition = { kind: 'construct', tokens: checked, type: isClass ? callable : undefined };
  const prepare = (planner: Planner, builtFor: Token): Aggregate =>
    new Aggregate(
      checked.map((token) => partOf(token, definition, planner)),
      targetFor(planner, { callable, isClass }),
      `constructing ${callable.name || nameOf(builtFor)}`,
    );
  return new Composite(name, definition, prepare);
}
