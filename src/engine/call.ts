import { isClass, nameOf, primitiveOf } from '../core/inspect';
import type { Class } from '../core/types';
import { isThenable } from '../core/values';
import { asyncInSyncBuild } from '../errors/messages';
import { quote, typeText } from '../errors/text';
import { AsyncBuild, type Waiter } from './async/async-build';
import type { Context } from './context';
import type { Failure } from './outcome';
import { isInWriteOnlyEntry } from './place';
import type { Run } from './plan';

/** Represents a user's function, and converts what that function returns or throws to an outcome. */
export class Callee implements Waiter<Context> {
  /**
   * @param label The name of the function in error messages.
   * @param type The class that the function builds, if the token is a class.
   */
  constructor(
    readonly label: string,
    private readonly type?: Class,
  ) {}

  /** Converts a return value to an outcome. An async build awaits a promise, and a synchronous build fails on it. */
  returned(value: unknown, context: Context): unknown {
    if (!isThenable(value)) return this.fulfilled(value, context);
    const { state } = context;
    if (state instanceof AsyncBuild) return state.wait(value, this, context);
    // Nothing will await this promise, so prevent an unhandled rejection.
    Promise.resolve(value).catch(() => undefined);
    return context.fail('ASYNC_FACTORY', asyncInSyncBuild(`${this.label} returned a promise`, !!state.outer));
  }

  /**
   * Returns the product, or a failure if the token is a class and the product is `null` or `undefined`. Strict mode
   * also requires an instance of that class.
   */
  fulfilled(product: unknown, context: Context): unknown {
    const { type, label } = this;
    if (type === undefined) return product;
    if (product === undefined || product === null)
      return context.fail(
        'FACTORY_FAILED',
        `${label} returned ${String(product)}. Return the product, or throw`,
      );
    const wanted = context.scope.strict ? missedBy(product, type) : undefined;
    if (wanted === undefined) return product;
    return context.fail(
      'FACTORY_FAILED',
      `${label} returned ${isInWriteOnlyEntry(context) ? typeText(product) : quote(product)}, and strict mode needs ${wanted}. Return one, or use a key as the token`,
    );
  }

  rejected(thrown: unknown, context: Context): Failure {
    return context.caught(thrown, this.label);
  }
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

/** Returns the prototype of a class token for use with `isInstance`. `Object` and the primitive types have none. */
export function prototypeOf(token: unknown): object | undefined {
  return isClass(token) && token !== Object && !primitiveOf(token) ? (token.prototype as object) : undefined;
}

/**
 * Returns whether the value inherits from `prototype`. Callers accept such a value as the product at once, which is
 * faster than checking it for a `then` method.
 */
export function isInstance(value: unknown, prototype: object | undefined): boolean {
  return prototype !== undefined && isPrototypeOf.call(prototype, value as object);
}
