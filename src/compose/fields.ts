// How the fields of an input are read. A getter that it inherits from its class is a field. A member of
// `Object.prototype` is not.
import { quote } from '../errors/text';
import type { Context } from '../run/context';
import type { Failure } from '../run/outcome';
import type { Path } from '../tokens/types';

export type Fields = Readonly<Record<string | number, unknown>>;

export function isRecord(input: unknown, arraysToo: boolean): input is Fields {
  return typeof input === 'object' && input !== null && (arraysToo || !Array.isArray(input));
}

export function notARecord(input: unknown, arraysToo: boolean, context: Context): Failure {
  return context.fail(
    'INVALID_INPUT',
    `expected ${arraysToo ? 'an array or ' : ''}an object, got ${quote(input)}`,
  );
}

const EMPTY = {};

/** Whether anything is assigned to `Object.prototype`. To ask once a record is quicker than once a field. */
export function isPolluted(): boolean {
  for (const name in EMPTY) if (name in Object.prototype) return true;
  return false;
}

export class Field {
  /** Whether an array can have it. */
  readonly isIndex: boolean;
  /** Whether every object inherits something of this name, as with `constructor`. */
  readonly isBuiltIn: boolean;

  constructor(readonly name: Path[number]) {
    this.isIndex = /^\d+$/.test(String(name));
    this.isBuiltIn = name in Object.prototype;
  }

  /** Gives the value, or a failure if a getter throws. */
  read(input: Fields, polluted: boolean, context: Context): unknown {
    const { name } = this;
    try {
      const foreign = (polluted || this.isBuiltIn) && name in Object.prototype && !Object.hasOwn(input, name);
      return foreign ? undefined : input[name];
    } catch (thrown) {
      return this.threw(thrown, context);
    }
  }

  threw(thrown: unknown, context: Context): Failure {
    return context.inside(this.name, undefined).caught(thrown, 'reading the field');
  }
}
