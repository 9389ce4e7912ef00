// zod's `~standard.validate` tries a sync run, and on a promise or a throw drops it and runs again. A check then
// runs twice, and the first run's rejection ends the process. This file picks the way that runs a schema once.
import type { Schema } from '../core/types';
import { isObject, isThenable, propertyOf } from '../core/values';

/** Gives a Standard Schema result, or a promise of one. `canWait` says whether the build is async. */
export type Validate = (input: unknown, canWait?: boolean) => unknown;

interface Zod extends Schema {
  safeParse(input: unknown): Parsed;
  safeParseAsync(input: unknown): Promise<Parsed>;
}

interface Zod4 extends Zod {
  readonly _zod: { run: (payload: unknown, options: object) => unknown };
  clone(): Zod4;
}

type Parsed = { success: true; data: unknown } | { success: false; error: { issues: unknown } };

/** How often a schema is looked at again while zod has yet to resolve some of its getters. */
const LOOKS = [0, 1, 8, 64];

/** How to run a schema of zod 3, 4 or mini. Nothing for any other. */
export function zodValidator(schema: Schema): Validate | undefined {
  if (!isZod(schema)) return undefined;
  if (isZod4(schema)) return zod4(schema);
  return (input, canWait) =>
    canWait ? schema.safeParseAsync(input).then(resultOf) : parseSync(schema, input);
}

function isZod(schema: Schema): schema is Zod {
  return schema['~standard'].vendor === 'zod' && 'safeParseAsync' in schema;
}

function isZod4(schema: Zod): schema is Zod4 {
  return '_zod' in schema;
}

function zod4(schema: Zod4): Validate {
  const standard = schema['~standard'];
  let callbacks: boolean | undefined;
  let runs = 0;
  return (input, canWait) => {
    if (callbacks === undefined && LOOKS.includes(runs++)) callbacks = hasCallbacks(schema);
    if (callbacks !== false)
      return canWait ? schema.safeParseAsync(input).then(resultOf) : parseSync(syncCopyOf(schema), input);
    // With no callback there is nothing to run twice, and this way makes no `ZodError`.
    const result = standard.validate(input);
    if (!isThenable(result)) return result;
    // A getter of the input has thrown, and `safeParse` lets that through.
    result.then(undefined, () => undefined);
    return parseSync(schema, input);
  };
}

function resultOf(parsed: Parsed): unknown {
  return parsed.success ? { value: parsed.data } : { issues: parsed.error.issues };
}

function parseSync(schema: Zod, input: unknown): unknown {
  try {
    return resultOf(schema.safeParse(input));
  } catch (thrown) {
    // zod met a promise. To return one makes the build say so in its own words.
    if (metAPromise(thrown)) return Promise.resolve();
    throw thrown;
  }
}

function metAPromise(thrown: unknown): boolean {
  return /synchronous parse/i.test(String(propertyOf(thrown, 'message')));
}

const copies = new WeakMap<Schema, Zod4>();

/**
 * A schema for sync calls. If a check returns a promise there, zod throws and drops the promise, whose rejection
 * would end the process. No public method hands it over. So this is a copy of our own that passes its work to the
 * user's schema, lets the promise come out, and handles its rejection. The user's schema is only read.
 */
function syncCopyOf(schema: Schema): Zod {
  if (!isZod(schema) || !isZod4(schema)) return schema as Zod;
  let copy = copies.get(schema);
  if (!copy) {
    copies.set(schema, (copy = schema.clone()));
    copy._zod.run = (payload, options) => {
      const result = schema._zod.run(payload, { ...options, async: undefined });
      if (isThenable(result)) result.then(undefined, () => undefined);
      return result;
    };
  }
  return copy;
}

/** Whether a zod 4 schema may call a function that returns a promise. It is `undefined` if a getter hides that. */
function hasCallbacks(schema: Schema): boolean | undefined {
  const nodes = new Set<unknown>([schema]);
  let hidden = false;
  for (const node of nodes) {
    if (typeof node === 'function') return true;
    if (Array.isArray(node)) for (const each of node) nodes.add(each);
    const definition = propertyOf(propertyOf(node, '_zod'), 'def') ?? {};
    for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(definition))) {
      // These are never awaited.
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
