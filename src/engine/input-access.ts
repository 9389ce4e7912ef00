// How the fields of an input are read. A getter that it inherits from its class is a field. A member of
// `Object.prototype` is not.
import type { At, Path } from '../core/types';
import { kindOf } from '../core/values';
import { refuse } from '../errors/registration-error';
import { quote } from '../errors/text';
import type { Context } from './context';
import type { Failure } from './outcome';
import { wrongType } from './wrong-type';

export type Fields = Readonly<Record<string | number, unknown>>;

export const WEB_CONTAINERS: readonly string[] = ['URLSearchParams', 'FormData', 'Headers'];

/** The built-ins that keep what they hold out of their properties, each with the way to pass it. */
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
  const kind = kindOf(input);
  const what = arraysToo ? 'an array or an object' : 'an object';
  if (!SEALED.has(kind)) return wrongType(context, 'object', what, input);
  return context.refuse(
    { reason: 'type', expected: 'object', input },
    `expected ${what}, got a ${kind}. ${SEALED.get(kind) ?? ''}`,
  );
}

const EMPTY = {};

/** Whether anything is assigned to `Object.prototype`. To ask once a record is quicker than once a field. */
export function isPolluted(): boolean {
  for (const name in EMPTY) if (name in Object.prototype) return true;
  return false;
}

/** One step into an input, and those that follow it. */
export class Field {
  /** Whether an array can have it. */
  readonly isIndex: boolean;
  /** Whether every object inherits something of this name, as with `constructor`. */
  readonly isBuiltIn: boolean;

  constructor(
    readonly name: Path[number],
    readonly next?: Field,
  ) {
    this.isIndex = /^\d+$/.test(String(name));
    this.isBuiltIn = name in Object.prototype;
  }

  /** The value of this one step. A getter may throw. */
  read(input: Fields, polluted: boolean): unknown {
    const { name } = this;
    const foreign = (polluted || this.isBuiltIn) && name in Object.prototype && !Object.hasOwn(input, name);
    return foreign ? undefined : input[name];
  }

  threw(thrown: unknown, context: Context): Failure {
    return context.inside(this.name, undefined).caught(thrown, 'reading the field');
  }
}

/** Checks a user's name, index or array of them. `place` opens the message. */
export function fieldAt(at: At, place: string): Field {
  let field: Field | undefined;
  for (const step of [at].flat().reverse()) {
    if (typeof step !== 'string' && typeof step !== 'number')
      refuse(place, `expected a field name or an index, got ${quote(step)}`);
    field = new Field(step, field);
  }
  return field ?? refuse(place, 'the array of steps is empty');
}

/** A look at a field, for a decision. It is `undefined` where a build would fail, and so say why. */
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

/** Sets a key as data, even `__proto__`, to which an assignment would give another meaning. */
export function setKey(object: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') object[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}
