import { fault, faultOf, type Fault } from '../errors/fault';
import { quote } from '../errors/text';

export type Fields = Readonly<Record<string | number, unknown>>;

const EMPTY = {};
/** Whether anything is assigned to `Object.prototype`. To look once a record is quicker than once a field. */
let polluted = false;

/** Comes before the fields of an input are read. */
export function openRecord(input: unknown, arraysToo: boolean): asserts input is Fields {
  if (typeof input !== 'object' || input === null || (!arraysToo && Array.isArray(input))) {
    throw notARecord(input, arraysToo);
  }
  polluted = false;
  for (const name in EMPTY) polluted ||= name in Object.prototype;
}

function notARecord(input: unknown, arraysToo: boolean): Fault {
  return fault('INVALID_INPUT', `expected ${arraysToo ? 'an array or ' : ''}an object, got ${quote(input)}`);
}

/** A getter that the input inherits from its class is a field. A member of `Object.prototype` is not. */
export class Field {
  readonly #builtIn: boolean;

  constructor(readonly name: string | number) {
    this.#builtIn = name in Object.prototype;
  }

  read(input: Fields): unknown {
    try {
      return (this.#builtIn || polluted) && this.#comesFromObject(input) ? undefined : input[this.name];
    } catch (thrown) {
      throw faultOf(thrown, 'reading the field').under(this.name);
    }
  }

  #comesFromObject(input: Fields): boolean {
    return this.name in Object.prototype && !Object.hasOwn(input, this.name);
  }
}
