// Runs a zod schema exactly once per value. zod's own `~standard.validate` first tries a synchronous run, and runs the
// schema again asynchronously if that throws or meets a promise. The user's checks then run twice. Also, nothing awaits
// the promise from the first run, so its rejection would crash the process.
import type { Schema } from '../core/types';
import { ignoreRejection, isObject, isThenable, propertyOf } from '../core/values';

/** Returns a Standard Schema result, or a promise of such a result. `canWait` says whether the build is async. */
export type Validate = (input: unknown, canWait?: boolean) => unknown;

interface Zod extends Schema {
  safeParse(input: unknown): Parsed;
  safeParseAsync(input: unknown): Promise<Parsed>;
}

interface Zod4 extends Zod {
  readonly _zod: { run: (payload: Payload, options: { async?: boolean }) => unknown };
  clone(): Zod4;
}

/**
 * The object that zod 4 passes through a schema to collect the value and the issues. These issues are raw: zod has not
 * added messages to them yet.
 */
export interface Payload {
  readonly value: unknown;
  readonly issues: readonly unknown[];
}

type Parsed = { success: true; data: unknown } | { success: false; error: { issues: unknown } };

/**
 * Returns the function that runs a schema of zod 3, zod 4 or zod/mini. Returns `undefined` for any other schema, and for
 * a version of zod that lacks the private fields used here. Such a schema runs through the Standard Schema interface.
 */
export function zodValidator(schema: Schema): Validate | undefined {
  const runner = zod4RunnerOf(schema);
  if (runner) return runner.validate;
  if (!isZod3(schema)) return undefined;
  return (input, canWait) => {
    try {
      return canWait ? schema.safeParseAsync(input).then(resultOf) : resultOf(schema.safeParse(input));
    } catch (thrown) {
      return promiseIfAsync(thrown);
    }
  };
}

function isZod(schema: Schema): schema is Zod {
  return schema['~standard'].vendor === 'zod' && 'safeParseAsync' in schema;
}

function isZod3(schema: Schema): schema is Zod {
  return isZod(schema) && !!propertyOf(propertyOf(schema, '_def'), 'typeName');
}

function isZod4(schema: Schema): schema is Zod4 {
  if (!isZod(schema) || !('clone' in schema)) return false;
  const internals = propertyOf(schema, '_zod');
  return typeof propertyOf(internals, 'run') === 'function' && isObject(propertyOf(internals, 'def'));
}

const runners = new WeakMap<Schema, Zod4Runner>();

export function zod4RunnerOf(schema: Schema): Zod4Runner | undefined {
  if (!runners.has(schema) && isZod4(schema)) runners.set(schema, new Zod4Runner(schema));
  return runners.get(schema);
}

/**
 * A zod schema may define inner schemas through getters, as a recursive object does. `hasCallbacks` cannot inspect
 * those until zod has resolved the getters, which happens on first use. So if the answer is still unknown,
 * `hasCallbacks` is called again after the schema has run this many times.
 */
const SEARCH_BEFORE_RUN = [1, 8, 64];

/**
 * Runs a zod 4 schema through its private `_zod.run`, because neither kind of public method fits. The synchronous
 * methods drop the promise of an async check, so its rejection would crash the process. The async methods always return
 * a promise, even if every check is synchronous.
 */
export class Zod4Runner {
  readonly internals: Zod4['_zod'];
  /**
   * Whether the schema contains a user's function that might return a promise, as `refine` and `transform` do.
   * `undefined` means not known yet: part of the schema is defined by a getter, as in a recursive `z.object`, and
   * cannot be inspected until zod has resolved that getter.
   */
  hasCallbacks: boolean | undefined;
  #runs = 0;
  #reporter: Zod4 | undefined;

  constructor(private readonly schema: Zod4) {
    this.internals = schema._zod;
    this.hasCallbacks = hasCallbacks(schema);
  }

  readonly validate: Validate = (value, canWait) => {
    if (this.hasCallbacks === undefined && SEARCH_BEFORE_RUN.includes(this.#runs++))
      this.hasCallbacks = hasCallbacks(this.schema);
    const payload = { value, issues: [] };
    if (this.hasCallbacks === false)
      return this.resultOf(this.internals.run(payload, { async: false }) as Payload);
    let result: unknown;
    try {
      // A synchronous build omits the option `async`. With `async: false`, zod would throw on an async check and drop
      // its promise. Without the option, zod returns that promise, so the caller can handle a rejection.
      result = this.internals.run(payload, canWait ? { async: true } : {});
    } catch (thrown) {
      if (canWait) throw thrown;
      return promiseIfAsync(thrown);
    }
    return isThenable(result)
      ? result.then((late) => this.resultOf(late as Payload))
      : this.resultOf(result as Payload);
  };

  /** Converts a finished payload to a Standard Schema result. */
  resultOf(payload: Payload): unknown {
    if (!payload.issues.length) return { value: payload.value };
    // The raw issues need messages, which zod adds only at the end of a validation. To avoid running the checks again,
    // validate with a clone of the schema whose `run` just returns the finished payload that it is given as input.
    if (!this.#reporter) (this.#reporter = this.schema.clone())._zod.run = ({ value }) => value;
    const result = this.#reporter['~standard'].validate(payload);
    // `validate` returns a promise here only if the user's error map (a function that makes messages) has thrown.
    // Ignore that promise and call `safeParse`, which throws the same error synchronously.
    return ignoreRejection(result) ? resultOf(this.#reporter.safeParse(payload)) : result;
  }
}

function resultOf(parsed: Parsed): unknown {
  return parsed.success ? { value: parsed.data } : { issues: parsed.error.issues };
}

/**
 * Handles an error from a synchronous zod run. If zod threw because a check was async, this returns a promise, so that
 * the build reports `ASYNC_FACTORY` as for any other async code. Any other error is rethrown.
 */
function promiseIfAsync(thrown: unknown): Promise<void> {
  if (/synchronous parse/i.test(String(propertyOf(thrown, 'message')))) return Promise.resolve();
  throw thrown;
}

/**
 * Returns whether a zod 4 schema contains a user's function that might return a promise. Returns `undefined` if none
 * was found, but part of the schema is behind a getter and could not be inspected.
 */
function hasCallbacks(schema: Schema): boolean | undefined {
  const types = zod4TypesIn(schema, false);
  if (['callback', 'custom', 'promise'].some((type) => types.has(type))) return true;
  return types.has('getter') ? undefined : false;
}

/** The most nodes to visit while getters are opened. A `z.lazy()` may create new schemas without end. */
const MAX_NODES = 10_000;

/** These members of a definition hold no schema. They may be functions, but zod never awaits their results. */
const NEVER_AWAITED = ['defaultValue', 'error', 'when', 'tx'];

/**
 * Returns the types of the nodes and checks in a schema of zod 4 or zod/mini, such as `string` or `overwrite`. The set
 * also has `codec` for a codec, `callback` for a user's function, and `getter` for a part that was not inspected.
 *
 * @param opensGetters Whether to call the getters and `z.lazy()` functions that define a recursive schema. That is safe
 *   only once the schema is in use, because they may refer to a variable that has not been initialized yet.
 */
export function zod4TypesIn(schema: Schema, opensGetters: boolean): ReadonlySet<unknown> {
  const types = new Set<unknown>();
  const nodes = new Set<unknown>([schema]);
  const read = (owner: object, name: string): unknown => {
    if (opensGetters || !('get' in (Object.getOwnPropertyDescriptor(owner, name) ?? {})))
      return propertyOf(owner, name);
    types.add('getter');
    return undefined;
  };
  for (const node of nodes) {
    if (opensGetters && nodes.size > MAX_NODES)
      return types.add('any').add('custom').add('overwrite').add('pipe');
    if (typeof node === 'function') types.add('callback');
    if (Array.isArray(node)) for (const item of node) if (isObject(item)) nodes.add(item);
    const internals = propertyOf(node, '_zod');
    const definition = propertyOf(internals, 'def') as Record<string, unknown> | undefined;
    if (!definition) continue;
    types.add(definition.reverseTransform ? 'codec' : definition.type).add(definition.check);
    if (opensGetters && definition.type === 'lazy') nodes.add(propertyOf(internals, 'innerType'));
    for (const name of Object.getOwnPropertyNames(definition).filter(
      (each) => !NEVER_AWAITED.includes(each),
    )) {
      const member = read(definition, name);
      nodes.add(
        name === 'shape' && isObject(member) ? Object.keys(member).map((key) => read(member, key)) : member,
      );
    }
  }
  return types;
}
