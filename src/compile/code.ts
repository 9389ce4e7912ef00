import type { Context } from '../engine/context';
import type { Run } from '../engine/plan';
import type { Scope } from '../registry/scope';

let count = 0;

/**
 * Builds the source of one generated function. To prevent code injection, a name is written into the source only as a
 * quoted string literal. Any other value stays outside the source, which refers to it through `constant`.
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
   * Returns the source of the expression `owner.name`. TypeScript checks `name`, so renaming the member causes a type
   * error instead of silently breaking the generated code.
   */
  member<T>(owner: T, name: keyof T & string): string {
    return `${this.constant(owner)}.${name}`;
  }

  /**
   * Adds a helper function with the parameters `(input, context, at)`, and returns its name. V8 inlines only a limited
   * amount of code into each function, so moving code to a helper lets V8 inline more calls in total.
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
    // The counter makes each source unique. V8 shares type feedback among functions with identical source, so two
    // generated functions that see different types would otherwise slow each other down.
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

// These return source such as `context.depth` and `scope.maxItems`. TypeScript checks that the member exists.
export const ofContext = (name: keyof Context): string => `context.${name}`;
export const ofScope = (name: keyof Scope): string => `scope.${name}`;
