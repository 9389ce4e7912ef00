import type { Context } from '../engine/context';
import type { Run } from '../engine/plan';
import type { Scope } from '../registry/scope';

let count = 0;

/** One generated function. Text gets in only as a quoted string, and every other value as a constant. */
export class Code {
  readonly #constants = new Map<unknown, string>();
  readonly #helpers: string[] = [];

  /** The name of a constant that holds this value. */
  constant(value: unknown): string {
    const name = this.#constants.get(value) ?? `c${this.#constants.size}`;
    this.#constants.set(value, name);
    return name;
  }

  /** A member of a constant. The compiler checks its name, so a rename cannot break generated code unseen. */
  member<T>(owner: T, name: keyof T & string): string {
    return `${this.constant(owner)}.${name}`;
  }

  /** The name of a further function `(input, context, at)`. V8 optimizes each by itself, with a budget of its own. */
  helper(body: string): string {
    const name = `f${this.#helpers.length}`;
    this.#helpers.push(`const ${name} = ${functionOf(body)};`);
    return name;
  }

  toRun(body: string): Run {
    return this.toFunction(functionOf(body)) as Run;
  }

  /** Throws where code generation is forbidden. */
  toFunction(expression: string): unknown {
    const constants = [...this.#constants.values()].map((name, index) => `const ${name} = values[${index}];`);
    // V8 shares what it learns about types among functions of the same text, so each text is made to differ.
    const source = `'use strict'; // ${count++}
      ${[...constants, ...this.#helpers].join('\n')}
      const compiled = ${expression};
      return compiled;`;
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generating code is what this entry is for
    const make = new Function('values', source) as (values: unknown[]) => unknown;
    return make([...this.#constants.keys()]);
  }
}

/** `body` has the parameters, `scope` and `outcome`. */
function functionOf(body: string): string {
  return `(input, context, at) => {
    const scope = ${ofContext('scope')};
    let outcome;
    ${body}
  }`;
}

export function quoted(name: string | number): string {
  return JSON.stringify(String(name));
}

// Like `Code.member`, for the variables of the generated code.
export const ofContext = (name: keyof Context): string => `context.${name}`;
export const ofScope = (name: keyof Scope): string => `scope.${name}`;
