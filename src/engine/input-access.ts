// Reads the fields of an input. A getter that the input inherits from its class counts as a field. A member of
// `Object.prototype` does not.
import type { At, Path } from '../core/types';
import { builtInTypeOf } from '../core/values';
import { refuse } from '../errors/registration-error';
import { quote } from '../errors/text';
import type { Context } from './context';
import type { Failure } from './outcome';
import { wrongType } from './wrong-type';

export type Fields = Readonly<Record<string | number, unknown>>;

export const WEB_CONTAINERS: readonly string[] = ['URLSearchParams', 'FormData', 'Headers'];

/**
 * The built-in classes whose contents cannot be read as properties: for a `Map`, `map.name` is not `map.get('name')`.
 * Such an input is refused where an object is expected. Maps each class name to the advice for the error message.
 */
const SEALED = new Map<unknown, string>([
  ...WEB_CONTAINERS.map((kind) => [kind, 'Wrap the token in fromText()'] as const),
  ['Map', 'Pass Object.fromEntries(map), or build it with recordOf()'],
  ['Promise', 'Await it first'],
]);

export function isRecord(input: unknown, arraysToo: boolean): input is Fields {
  if (typeof input !== 'object' || input === null || (!arraysToo && Array.isArray(input))) return false;
  const kind = (input as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
  return kind === undefined || !SEALED.has(kind);
}

export function notARecord(input: unknown, arraysToo: boolean, context: Context): Failure {
  const kind = builtInTypeOf(input);
  const what = arraysToo ? 'an array or an object' : 'an object';
  if (!SEALED.has(kind)) return wrongType(context, 'object', what, input);
  return context.refuse(
    { reason: 'type', expected: 'object', input },
    `expected ${what}, got a ${kind}. ${SEALED.get(kind) ?? ''}`,
  );
}

const EMPTY = {};

/**
 * Returns whether `Object.prototype` has an enumerable property, as it does after prototype pollution. Every input
 * would inherit that property, so `Field.read` must then check that a field is the input's own. For speed, callers call
 * this once per object, not once per field.
 */
export function isPolluted(): boolean {
  for (const name in EMPTY) if (name in Object.prototype) return true;
  return false;
}

/** One step of a path into the input, linked to the next step. */
export class Field {
  /** Whether the name is an array index. */
  readonly isIndex: boolean;
  /** Whether every object inherits a property of this name, such as `constructor`. */
  readonly isBuiltIn: boolean;

  constructor(
    readonly name: Path[number],
    readonly next?: Field,
  ) {
    this.isIndex = /^\d+$/.test(String(name));
    this.isBuiltIn = name in Object.prototype;
  }

  /** Returns the value at this step, without following `next`. Throws if a getter of the input throws. */
  read(input: Fields, polluted: boolean): unknown {
    const { name } = this;
    const foreign = (polluted || this.isBuiltIn) && name in Object.prototype && !Object.hasOwn(input, name);
    return foreign ? undefined : input[name];
  }

  threw(thrown: unknown, context: Context): Failure {
    return context.inside(this.name, undefined).caught(thrown, 'reading the field');
  }
}

/**
 * Converts a field name, an index or an array of them to a `Field`. If `at` is invalid, throws a `RegistrationError`
 * whose message starts with `place`.
 */
export function fieldAt(at: At, place: string): Field {
  let field: Field | undefined;
  for (const step of [at].flat().reverse()) {
    if (typeof step !== 'string' && typeof step !== 'number')
      refuse(place, `expected a field name or an index, got ${quote(step)}`);
    field = new Field(step, field);
  }
  return field ?? refuse(place, 'the array of steps is empty');
}

/**
 * Returns the value at a path, or `undefined` if it cannot be read. Errors, such as a getter that throws, are
 * swallowed. So use this only to look ahead at the input, and leave it to the actual build to report problems.
 */
export function valueAt(input: unknown, path: Path): unknown {
  try {
    return path.reduce(
      (value, step) => (isRecord(value, true) ? new Field(step).read(value, true) : undefined),
      input,
    );
  } catch {
    return undefined;
  }
}

/** Sets an own property. Unlike an assignment, this treats `__proto__` as an ordinary key. */
export function setKey(object: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') object[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}

/**
 * Returns whether an object has the property, either its own or from its class, such as a getter. What every object
 * inherits from `Object.prototype`, such as `toString`, does not count.
 */
export function hasProperty(object: Fields, name: string): boolean {
  return name in Object.prototype ? Object.hasOwn(object, name) : name in object;
}
