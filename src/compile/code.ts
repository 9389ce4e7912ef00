import type { Run } from '../run/context';
import { provenByToken } from '../tokens/casts';

let count = 0;

/** One generated function. Text gets in only as a quoted string, and every other value as a constant. */
export class Code {
  readonly #constants = new Map<unknown, string>();

  /** The name of a constant that holds this value. */
  constant(value: unknown): string {
    const name = this.#constants.get(value) ?? `c${this.#constants.size}`;
    this.#constants.set(value, name);
    return name;
  }

  /** `body` has `input`, `context`, `scope`, and the scope's fields as they are at the start. Throws where code generation is forbidden. */
  toRun(body: string): Run {
    const constants = [...this.#constants.values()].map((name, index) => `const ${name} = values[${index}];`);
    // V8 shares what it learns about types among functions of the same text, so each text is made to differ.
    const source = `'use strict'; // ${count++}
      ${constants.join('\n')}
      return function compiled(input, context) {
        const { scope } = context, { planner, slots, clock } = scope, { time } = clock;
        ${body}
      };`;
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generating code is what this entry is for
    const make = provenByToken<(values: unknown[]) => Run>(new Function('values', source));
    return make([...this.#constants.keys()]);
  }
}

export function quoted(name: string | number): string {
  return JSON.stringify(String(name));
}
