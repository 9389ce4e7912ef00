import { isClass, nameOf, primitiveOf } from '../core/inspect';
import { NamedKey } from '../core/named-key';
import type { Class, Token } from '../core/types';
import { isThenable } from '../core/values';
import { asyncInSyncBuild } from '../errors/messages';
import { quote, typeText } from '../errors/text';
import { AsyncBuild, type Waiter } from './async/async-build';
import type { Context } from './context';
import { Unclaimed, type Failure } from './outcome';
import { isInWriteOnlyEntry } from './place';
import type { Run } from './plan';

/**
 * Represents a user's function, such as a factory's `build`. Converts what the function returns or throws to an
 * outcome: the product, a `Failure` or a `Pending`.
 */
export class Callee implements Waiter<Context> {
  /**
   * @param label The name of the function in error messages.
   * @param type The class that the function builds, if the token is a class.
   */
  constructor(
    readonly label: string,
    readonly type?: Class,
  ) {}

  /** Converts a return value to an outcome. An async build awaits a promise, and a synchronous build fails on it. */
  returned(value: unknown, context: Context): unknown {
    if (!isThenable(value)) return this.fulfilled(value, context);
    const { state } = context;
    if (state instanceof AsyncBuild) return state.wait(value, this, context);
    // Nothing will await this promise, so prevent an unhandled rejection.
    const promise = Promise.resolve(value);
    promise.catch(() => undefined);
    const message = asyncInSyncBuild(`${this.label} returned a promise`, !!state.outer);
    return new Unclaimed(context.fail('ASYNC_FACTORY', message), promise);
  }

  /**
   * Checks the product that the function returned. If the token is a class, `null` and `undefined` are failures, and in
   * strict mode so is any value that is not an instance of the class. Other tokens accept every product.
   */
  fulfilled(product: unknown, context: Context, needsInstance = context.scope.strict): unknown {
    const { type, label } = this;
    if (type === undefined) return product;
    if (product === undefined || product === null)
      return context.fail(
        'FACTORY_FAILED',
        `${label} returned ${String(product)}. Return the product, or throw`,
      );
    const wanted = needsInstance ? missedBy(product, type) : undefined;
    if (wanted === undefined) return product;
    const message = `${label} returned ${isInWriteOnlyEntry(context) ? typeText(product) : quote(product)}, and strict mode needs ${wanted}. Return one, or use a key as the token`;
    return new Unclaimed(context.fail('FACTORY_FAILED', message), product);
  }

  rejected(thrown: unknown, context: Context): Failure {
    return context.caught(thrown, this.label);
  }
}

/**
 * Represents a named factory or a wrapper. Programs use abstract classes as interfaces, so strict mode does not require
 * such a product to be an instance of a class token. The build records the product, so that the exemption also holds
 * for each class that passes the same product on, such as the base class of a family.
 */
export class ExemptCallee extends Callee {
  override fulfilled(product: unknown, context: Context): unknown {
    if (context.scope.strict) (context.state.outermost.exempt ??= []).push(product);
    return super.fulfilled(product, context, false);
  }
}

/** Returns the callee for the source of a registered token. */
export function calleeFor(token: Token, label: string): Callee {
  if (token instanceof NamedKey) return new ExemptCallee(label);
  return new Callee(label, isClass(token) ? token : undefined);
}

/** Returns a description of what `type` requires, such as "a string", or `undefined` if the product matches. */
function missedBy(product: unknown, type: Class): string | undefined {
  const primitive = primitiveOf(type);
  if (primitive) return typeof product === primitive ? undefined : `a ${primitive}`;
  const fits = type === Object ? Object(product) === product : product instanceof type;
  return fits ? undefined : `an instance of ${nameOf(type)}`;
}

/** Wraps a user's function of the input and the context as a `Run`. `label` names the function in error messages. */
export function callback(label: string, build: (input: never, context: Context) => unknown): Run {
  const callee = new Callee(label);
  return (input, context) => {
    try {
      return callee.returned(build(input as never, context), context);
    } catch (thrown) {
      return callee.rejected(thrown, context);
    }
  };
}

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with `call`
const { isPrototypeOf } = Object.prototype;

/**
 * Returns the prototype of a class token, for use with `isInstance`. Returns `undefined` for a token that is not a
 * class, for `Object`, and for the class of a primitive, such as `String`.
 */
export function prototypeOf(token: unknown): object | undefined {
  return isClass(token) && token !== Object && !primitiveOf(token) ? (token.prototype as object) : undefined;
}

/**
 * Returns whether the value inherits from `prototype`. Callers use this as a fast path: if a factory returns an
 * instance of the expected class, they skip the slower check for a promise.
 */
export function isInstance(value: unknown, prototype: object | undefined): boolean {
  return prototype !== undefined && isPrototypeOf.call(prototype, value as object);
}
