import { assertToken, RegistrationError } from '../errors/registration-error';
import { quote } from '../errors/text';
import { expected } from '../errors/wording';
import { registry } from '../registry/central';
import type { AsyncOptions } from '../run/job';
import { provenByToken } from '../tokens/casts';
import { needsNew } from '../tokens/inspect';
import { KeyToken } from '../tokens/key';
import { planOf, type Plan } from '../tokens/plan';
import { aggregatePlanner, Step, type Assemble } from './aggregate';
import type { Builder } from './builder-types';
import { Field } from './fields';

/**
 * Starts a builder for a class whose constructor takes one object of parts, or for a function of that
 * object. A missing, unknown, repeated or wrongly typed part does not compile.
 */
export function builder<F extends (new (parts: never) => unknown) | ((parts: never) => unknown)>(
  target: F & TakesAnObject<F>,
): Builder<
  keyof PartsOf<F>,
  ProductOf<F>,
  F extends { readonly buildInput: infer I } ? I : unknown,
  PartsOf<F>
> {
  if (typeof target !== 'function') {
    throw new RegistrationError(
      'INVALID_FACTORY',
      `Cannot make a builder: ${expected('a class or a function', target)}`,
    );
  }
  const assemble: Assemble = needsNew(target)
    ? (parts) => new (provenByToken<new (parts: unknown) => unknown>(target))(parts)
    : provenByToken(target);
  return provenByToken(new Recipe(target.name || 'an aggregate', assemble, []));
}

type PartsOf<F> = F extends (new (parts: infer P) => unknown) | ((parts: infer P) => unknown)
  ? NonNullable<P>
  : never;

type TakesAnObject<F> =
  PartsOf<F> extends object ? unknown : { 'the target must take one object of parts': true };

type ProductOf<F> = F extends new (parts: never) => infer T
  ? T
  : F extends (parts: never) => infer T
    ? Awaited<T>
    : never;

/** A builder at run time. `Builder` holds its types. */
class Recipe extends KeyToken {
  readonly #assemble: Assemble;
  readonly #steps: readonly Step[];

  constructor(name: string, assemble: Assemble, steps: readonly Step[]) {
    const uses = steps.flatMap(({ name: as, token }) => (token ? [{ token, as }] : []));
    super(name, aggregatePlanner(name, assemble, steps), uses);
    this.#assemble = assemble;
    this.#steps = steps;
  }

  readonly build = (input: unknown): unknown => registry.build<KeyToken>(this, input);

  readonly buildAsync = (input: unknown, options?: AsyncOptions): Promise<unknown> =>
    registry.buildAsync<KeyToken>(this, input, options);

  from(): this {
    return this;
  }

  with(name: string, value: unknown): Recipe {
    return this.#add(new Step(name, { value }));
  }

  compute(name: string, compute: Plan['factory']['build']): Recipe {
    if (typeof compute !== 'function') this.#refuse(name, expected('a function', compute));
    return this.#add(new Step(name, { compute: planOf(`computing ${name}`, compute) }));
  }

  part(name: string, token: unknown, select?: (input: unknown) => unknown): Recipe {
    assertToken(token, this.#place(name));
    return this.#add(new Step(name, { token, select }));
  }

  field(name: string, ...rest: [token?: unknown, source?: string | number]): Recipe {
    const [token, source = name] = rest;
    const field = new Field(source);
    // An `undefined` with no source after it is no wish to copy, but a class lost to a circular import.
    if (token === undefined && rest.length !== 1) return this.#add(new Step(name, { field }));
    assertToken(token, this.#place(name));
    return this.#add(new Step(name, { field, token }));
  }

  #add(step: Step): Recipe {
    if (this.#steps.some(({ name }) => name === step.name)) this.#refuse(step.name, 'it is already given');
    return new Recipe(this.name, this.#assemble, [...this.#steps, step]);
  }

  #refuse(name: string, problem: string): never {
    throw new RegistrationError('INVALID_FACTORY', `${this.#place(name)}: ${problem}`);
  }

  #place(name: string): string {
    return `Cannot add the part ${quote(name)} to ${this.name}`;
  }
}
