// Runs a zod schema exactly once. zod's own `~standard.validate` tries a sync run, and after a promise or a throw runs
// the schema again. A check then runs twice, and a rejection from the first run ends the process.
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

/** zod 4 passes this object through a schema. The issues have no messages yet. */
export interface Payload {
  readonly value: unknown;
  readonly issues: readonly unknown[];
}

type Parsed = { success: true; data: unknown } | { success: false; error: { issues: unknown } };

/** Returns the function that runs a schema of zod 3, zod 4 or zod/mini, or `undefined` for any other schema. */
export function zodValidator(schema: Schema): Validate | undefined {
  const runner = zod4RunnerOf(schema);
  if (runner) return runner.validate;
  if (!isZod(schema)) return undefined;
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

const runners = new WeakMap<Schema, Zod4Runner>();

export function zod4RunnerOf(schema: Schema): Zod4Runner | undefined {
  if (!runners.has(schema) && isZod(schema) && '_zod' in schema)
    runners.set(schema, new Zod4Runner(schema as Zod4));
  return runners.get(schema);
}

/**
 * zod resolves the getters in a schema on first use, and until then `hasCallbacks` cannot see the whole schema. The search
 * is repeated after these numbers of runs.
 */
const SEARCH_BEFORE_RUN = [1, 8, 64];

/**
 * Calls the private `_zod.run` of a zod 4 schema. The public sync methods drop the promise of an async check, whose
 * rejection would end the process, and the public async methods wait even if no check does.
 */
export class Zod4Runner {
  readonly internals: Zod4['_zod'];
  /** Whether the schema may call a function that returns a promise. It is `undefined` while a getter hides that. */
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
      // Without the option `async`, zod returns the promise of an async check and does not throw.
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
    // Only zod can format its issues. The clone's `run` returns the finished payload, so validating with the clone
    // formats the issues and does not run the checks again.
    if (!this.#reporter) (this.#reporter = this.schema.clone())._zod.run = ({ value }) => value;
    const result = this.#reporter['~standard'].validate(payload);
    // A promise means that a user's error map has thrown. `safeParse` throws that error synchronously.
    return ignoreRejection(result) ? resultOf(this.#reporter.safeParse(payload)) : result;
  }
}

function resultOf(parsed: Parsed): unknown {
  return parsed.success ? { value: parsed.data } : { issues: parsed.error.issues };
}

/** Returns a promise if zod threw because a sync run met a promise, so that the build reports `ASYNC_FACTORY`. */
function promiseIfAsync(thrown: unknown): Promise<void> {
  if (/synchronous parse/i.test(String(propertyOf(thrown, 'message')))) return Promise.resolve();
  throw thrown;
}

/** Returns whether a zod 4 schema may call a function that returns a promise, or `undefined` if a getter hides that. */
function hasCallbacks(schema: Schema): boolean | undefined {
  const nodes = new Set<unknown>([schema]);
  let hidden = false;
  for (const node of nodes) {
    if (typeof node === 'function') return true;
    if (Array.isArray(node)) for (const each of node) nodes.add(each);
    const definition = propertyOf(propertyOf(node, '_zod'), 'def') ?? {};
    for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(definition))) {
      // zod never awaits these functions.
      if (['defaultValue', 'error', 'when', 'tx'].includes(name)) continue;
      const value: unknown = member.value;
      if ((name === 'type' || name === 'check') && (value === 'custom' || value === 'promise')) return true;
      const members =
        name === 'shape' && isObject(value)
          ? Object.values(Object.getOwnPropertyDescriptors(value))
          : [member];
      for (const each of members) {
        if ('get' in each) hidden = true;
        else nodes.add(each.value);
      }
    }
  }
  return hidden ? undefined : false;
}
