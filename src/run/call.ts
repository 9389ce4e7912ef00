// Where the engine calls user code, and turns what that returns or throws into an outcome.
import { quote } from '../errors/text';
import { asyncInSyncBuild } from '../errors/wording';
import { isThenable, provenByToken } from '../tokens/casts';
import { isClass, nameOf } from '../tokens/inspect';
import type { Class } from '../tokens/types';
import { AsyncBuild } from './async-build';
import type { Context, Run } from './context';
import { scalarOf } from './scalars';

/** Runs a user's function of the input and the context. `label` is what messages call it. */
export function callback(label: string, build: (input: never, context: Context) => unknown): Run {
  return (input, context) => {
    try {
      return awaited(build(provenByToken<never>(input), context), context, label);
    } catch (thrown) {
      return context.caught(thrown, label);
    }
  };
}

/** The outcome of a value that user code returned. An async build waits for a promise, and a sync one fails. */
export function awaited(value: unknown, context: Context, label: string): unknown {
  if (!isThenable(value)) return value;
  const { state } = context;
  if (state instanceof AsyncBuild) return state.wait(value, same, (thrown) => context.caught(thrown, label));
  // Nobody is left to await it.
  Promise.resolve(value).catch(() => undefined);
  return context.fail('ASYNC_FACTORY', asyncInSyncBuild(`${label} returned a promise`, !!state.outer));
}

const same = (value: unknown): unknown => value;

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with `call`
const { isPrototypeOf } = Object.prototype;

/** That of the token's instances, if being one shows that a value is its product. */
export function prototypeOf(token: unknown): object | undefined {
  return isClass(token) && token !== Object && !scalarOf(token)?.primitive
    ? provenByToken(token.prototype)
    : undefined;
}

/** An instance of the class that was asked for is the product. To see that is quicker than to look for `then`. */
export function isInstance(value: unknown, prototype: object | undefined): boolean {
  return prototype !== undefined && isPrototypeOf.call(prototype, provenByToken(value));
}

/** Refuses `null` and `undefined` as the product of a class token, and in strict mode all but its instances. */
export function checked(product: unknown, type: Class, context: Context, label: string): unknown {
  if (product === undefined || product === null)
    return context.fail(
      'FACTORY_FAILED',
      `${label} returned ${String(product)}. Return the product, or throw`,
    );
  if (!context.scope.strict) return product;
  const primitive = scalarOf(type)?.primitive;
  if (
    primitive
      ? typeof product === primitive
      : type === Object
        ? Object(product) === product
        : product instanceof type
  )
    return product;
  const wanted = primitive ? `a ${primitive}` : `an instance of ${nameOf(type)}`;
  return context.fail(
    'FACTORY_FAILED',
    `${label} returned ${quote(product)}, and strict mode needs ${wanted}. Return one, or use a key as the token`,
  );
}
