import { assertToken, RegistrationError } from '../errors/registration-error';
import { quote } from '../errors/text';
import { expected } from '../errors/wording';
import { registry } from '../registry/central';
import { callback } from '../run/call';
import { Composite } from '../run/composite';
import type { Context, Planner, Run } from '../run/context';
import { LazyPlan } from '../run/lazy-plan';
import type { AsyncOptions } from '../run/options';
import { provenByToken } from '../tokens/casts';
import type { Class, Key, Token } from '../tokens/types';
import type { Builder } from './builder-types';
import { Field } from './fields';
import { fromParts, Part, setKey, Target } from './parts';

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
  return provenByToken(new BuilderToken(target, []));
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

/** One call of `with`, `compute`, `part` or `field`. */
interface Step {
  readonly name: string;
  readonly token?: Token;
  prepare(planner: Planner): Part;
}

/** A builder at run time. `Builder` holds its types. */
class BuilderToken extends Composite {
  readonly #target: Class;
  readonly #steps: readonly Step[];

  constructor(target: Class, steps: readonly Step[]) {
    const name = target.name || 'an aggregate';
    const wiring = {
      get uses() {
        return steps.flatMap(({ name: as, token }) => (token ? [{ token, as }] : []));
      },
    };
    super(name, wiring, (planner) => assembly(new Target(target, `assembling ${name}`), steps, planner));
    this.#target = target;
    this.#steps = steps;
  }

  readonly build = (input: unknown): unknown => registry.build<Key>(this, input);

  readonly buildAsync = (input: unknown, options?: AsyncOptions): Promise<unknown> =>
    registry.buildAsync<Key>(this, input, options);

  from(): this {
    return this;
  }

  with(name: string, value: unknown): BuilderToken {
    return this.#add({ name, prepare: () => wholePart(() => value) });
  }

  compute(name: string, compute: Run): BuilderToken {
    if (typeof compute !== 'function') this.#refuse(name, expected('a function', compute));
    const run = callback(`computing ${name}`, compute);
    return this.#add({
      name,
      prepare: () => wholePart((input, context) => run(input, context.inside(name, input))),
    });
  }

  part(name: string, token: unknown, select?: (input: unknown) => unknown): BuilderToken {
    assertToken(token, this.#place(name));
    const prepare = (planner: Planner): Part => {
      const plan = planner.planFor(token);
      return wholePart((input, context) => {
        let selected: unknown;
        try {
          selected = select ? select(input) : input;
        } catch (thrown) {
          return context.inside(name, input).caught(thrown, `selecting the input of ${name}`);
        }
        return context.part(plan, selected, name);
      });
    };
    return this.#add({ name, token, prepare });
  }

  field(name: string, ...rest: [token?: unknown, source?: string | number]): BuilderToken {
    const [token, source = name] = rest;
    const field = new Field(source);
    // An `undefined` with no source after it is no wish to copy, but a class lost to a circular import.
    if (token === undefined && rest.length !== 1)
      return this.#add({ name, prepare: () => new Part(field, undefined) });
    assertToken(token, this.#place(name));
    return this.#add({ name, token, prepare: (planner) => new Part(field, planner.planFor(token), token) });
  }

  #add(step: Step): BuilderToken {
    if (this.#steps.some(({ name }) => name === step.name)) this.#refuse(step.name, 'it is already given');
    return new BuilderToken(this.#target, [...this.#steps, step]);
  }

  #refuse(name: string, problem: string): never {
    throw new RegistrationError('INVALID_FACTORY', `${this.#place(name)}: ${problem}`);
  }

  #place(name: string): string {
    return `Cannot add the part ${quote(name)} to ${this.name}`;
  }
}

function wholePart(run: Run): Part {
  return new Part(undefined, new LazyPlan(() => run));
}

function assembly(target: Target, steps: readonly Step[], planner: Planner): Run {
  const names = steps.map(({ name }) => name);
  const finish = (products: unknown[], context: Context): unknown => {
    const parts: Record<string, unknown> = {};
    for (let index = 0; index < names.length; index++) setKey(parts, names[index] ?? '', products[index]);
    return target.call([parts], context);
  };
  return fromParts(
    steps.map((step) => step.prepare(planner)),
    finish,
  );
}
