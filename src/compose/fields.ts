import { fault, faultOf } from '../errors/fault';
import { quote } from '../errors/text';

export type Fields = Readonly<Record<string | number, unknown>>;

export function assertRecord(input: unknown, arraysToo: boolean): asserts input is Fields {
  if (typeof input !== 'object' || input === null || (!arraysToo && Array.isArray(input))) {
    throw fault('INVALID_INPUT', `expected ${arraysToo ? 'an array or ' : ''}an object, got ${quote(input)}`);
  }
}

/** A field of the input. A getter that the input inherits from its class is one. A member of `Object.prototype` is not. */
export class Field {
  readonly #builtIn: boolean;

  constructor(readonly name: string | number) {
    this.#builtIn = name in Object.prototype;
  }

  read(input: Fields): unknown {
    const { name } = this;
    try {
      const suspect = (this.#builtIn || isPolluted()) && name in Object.prototype;
      return suspect && !Object.hasOwn(input, name) ? undefined : input[name];
    } catch (thrown) {
      throw faultOf(thrown, 'reading the field').under(name);
    }
  }
}

const EMPTY = {};

/** Whether anything has been assigned to `Object.prototype`. It is quicker to ask than for one name. */
function isPolluted(): boolean {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- any name will do
  for (const name in EMPTY) return true;
  return false;
}
