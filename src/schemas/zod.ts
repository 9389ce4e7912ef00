// zod's `~standard.validate` tries a sync run, and on a promise or a throw drops it and runs again. A check then
// runs twice, and the first run's rejection ends the process. This file runs a zod schema once.
import type { Schema } from '../core/types';
import { isThenable, propertyOf } from '../core/values';

/** Gives a Standard Schema result, or a promise of one. `canWait` says whether the build is async. */
export type Validate = (input: unknown, canWait?: boolean) => unknown;

interface Zod3 {
  safeParse(input: unknown): Parsed;
  safeParseAsync(input: unknown): Promise<Parsed>;
}

type Parsed = { success: true; data: unknown } | { success: false; error: { issues: unknown } };

interface Zod4 {
  run: (payload: Payload, options: { async: boolean }) => Payload | Promise<Payload>;
}

interface Payload {
  value: unknown;
  issues: unknown[];
}

/** How to run a schema of zod 3, 4 or mini. Nothing for any other. */
export function zodValidator(schema: Schema): Validate | undefined {
  if (schema['~standard'].vendor !== 'zod') return undefined;
  const internals = propertyOf(schema, '_zod');
  if (typeof propertyOf(internals, 'run') === 'function') return zod4(schema, internals as Zod4);
  return typeof propertyOf(schema, 'safeParseAsync') === 'function'
    ? zod3(schema as Schema & Zod3)
    : undefined;
}

function zod3(schema: Zod3): Validate {
  const resultOf = (parsed: Parsed): unknown =>
    parsed.success ? { value: parsed.data } : { issues: parsed.error.issues };
  return (input, canWait) => {
    if (canWait) return schema.safeParseAsync(input).then(resultOf);
    try {
      return resultOf(schema.safeParse(input));
    } catch (thrown) {
      // zod met a promise. To return one makes the build say so in its own words.
      if (/synchronous parse/i.test(String(propertyOf(thrown, 'message')))) return Promise.resolve();
      throw thrown;
    }
  };
}

function zod4(schema: Schema, internals: Zod4): Validate {
  // With `async`, zod returns a promise only if a callback does. Without it, zod is faster.
  const async = hasCallbacks(schema, new Set());

  /** zod words its issues only on the way out of a parse, so it is given this finished run to parse. */
  function resultOf(payload: Payload): unknown {
    if (!payload.issues.length) return { value: payload.value };
    const { run } = internals;
    internals.run = () => payload;
    try {
      return schema['~standard'].validate(payload.value);
    } finally {
      internals.run = run;
    }
  }

  return (value) => {
    const payload = internals.run({ value, issues: [] }, { async });
    return isThenable(payload) ? payload.then(resultOf) : resultOf(payload);
  };
}

/** Whether a zod 4 schema, a check or a list of them may call a function that returns a promise. */
function hasCallbacks(node: unknown, seen: Set<unknown>): boolean {
  if (typeof node === 'function') return true;
  if (seen.has(node)) return false;
  seen.add(node);
  if (Array.isArray(node)) return node.some((each) => hasCallbacks(each, seen));
  const definition = propertyOf(propertyOf(node, '_zod'), 'def');
  if (!definition) return false;
  return Object.keys(definition).some((name) => {
    // These are never awaited, and reading `defaultValue` would call the user's function.
    if (['defaultValue', 'error', 'when', 'tx'].includes(name)) return false;
    const value = propertyOf(definition, name);
    if (name === 'type' || name === 'check') return value === 'custom' || value === 'promise';
    return hasCallbacks(name === 'shape' ? Object.values(value ?? {}) : value, seen);
  });
}
