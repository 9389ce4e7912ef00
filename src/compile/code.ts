import type { Context } from '../engine/context';
import type { Run } from '../engine/plan';
import type { Scope } from '../registry/scope';

let count = 0;

/**
 * Builds the source of one generated function. To prevent code injection, text enters the source only as a quoted
 * string, and every other value is passed in as a constant.
 */
export class Code {
  readonly #constants = new Map<unknown, string>();
  readonly #helpers: string[] = [];

  /** Returns the name of a constant that holds this value in the generated code. */
  constant(value: unknown): string {
    const name = this.#constants.get(value) ?? `c${this.#constants.size}`;
    this.#constants.set(value, name);
    return name;
  }

  /**
   * Returns an expression for a member of `owner`. The name is type-checked, so a rename cannot silently break the
   * code.
   */
  member<T>(owner: T, name: keyof T & string): string {
    return `${this.constant(owner)}.${name}`;
  }

  /**
   * Adds a helper function with the parameters `(input, context, at)`, and returns its name. V8 optimizes each helper
   * separately, with its own inlining budget.
   */
  helper(body: string): string {
    const name = `f${this.#helpers.length}`;
    this.#helpers.push(`const ${name} = ${functionOf(body)};`);
    return name;
  }

  toRun(body: string): Run {
    return this.toFunction(functionOf(body)) as Run;
  }

  /** Compiles a function expression, and returns the function. Throws if the runtime forbids code generation. */
  toFunction(expression: string): unknown {
    const constants = [...this.#constants.values()].map((name, index) => `const ${name} = values[${index}];`);
    // The counter makes each source unique, because V8 shares type feedback among functions with identical source.
    const source = `'use strict'; // ${count++}
      ${[...constants, ...this.#helpers].join('\n')}
      const compiled = ${expression};
      return compiled;`;
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generating code is what this entry is for
    const make = new Function('values', source) as (values: unknown[]) => unknown;
    return make([...this.#constants.keys()]);
  }
}

/** Returns the source of a function. `body` can use the variables `input`, `context`, `at`, `scope` and `outcome`. */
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

// Type-checked member expressions for the generated code's variables `context` and `scope`.
export const ofContext = (name: keyof Context): string => `context.${name}`;
export const ofScope = (name: keyof Scope): string => `scope.${name}`;
