// Where the engine calls user code, and turns what that returns or throws into an outcome.
import { isClass, nameOf, primitiveOf } from '../core/inspect';
import type { Class } from '../core/types';
import { isThenable } from '../core/values';
import { kindText, quote } from '../errors/text';
import { asyncInSyncBuild } from '../errors/wording';
import { AsyncBuild, type Waiter } from './async/async-build';
import type { Context } from './context';
import type { Failure } from './outcome';
import { isInWriteOnlyEntry } from './place';
import type { Run } from './plan';

/** A piece of user code, as the engine sees it. It turns what that code returns or throws into an outcome. */
export class Callee implements Waiter<Context> {
  /**
   * @param label What messages call it.
   * @param type The class token that it builds, if it builds one.
   */
  constructor(
    readonly label: string,
    private readonly type?: Class,
  ) {}

  /** An async build waits for a promise, and a sync one fails. */
  returned(value: unknown, context: Context): unknown {
    if (!isThenable(value)) return this.fulfilled(value, context);
    const { state } = context;
    if (state instanceof AsyncBuild) return state.wait(value, this, context);
    // Nobody is left to await it.
    Promise.resolve(value).catch(() => undefined);
    return context.fail('ASYNC_FACTORY', asyncInSyncBuild(`${this.label} returned a promise`, !!state.outer));
  }

  /** Refuses `null` and `undefined` as the product of a class token, and in strict mode all but its instances. */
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
      `${label} returned ${isInWriteOnlyEntry(context) ? kindText(product) : quote(product)}, and strict mode needs ${wanted}. Return one, or use a key as the token`,
    );
  }

  rejected(thrown: unknown, context: Context): Failure {
    return context.caught(thrown, this.label);
  }
}

/** What the product of `type` must be, if this one is not. */
function missedBy(product: unknown, type: Class): string | undefined {
  const primitive = primitiveOf(type);
  if (primitive) return typeof product === primitive ? undefined : `a ${primitive}`;
  const fits = type === Object ? Object(product) === product : product instanceof type;
  return fits ? undefined : `an instance of ${nameOf(type)}`;
}

/** Runs a user's function of the input and the context. `label` is what messages call it. */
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

/** That of the token's instances, if being one shows that a value is its product. */
export function prototypeOf(token: unknown): object | undefined {
  return isClass(token) && token !== Object && !primitiveOf(token) ? (token.prototype as object) : undefined;
}

/** An instance of the class that was asked for is the product. To see that is quicker than to look for `then`. */
export function isInstance(value: unknown, prototype: object | undefined): boolean {
  return prototype !== undefined && isPrototypeOf.call(prototype, value as object);
}
