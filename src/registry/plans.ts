import { DISPOSED, missingFactory, notAToken } from '../errors/wording';
import { checked, isInstance, prototypeOf } from '../run/call';
import { Composite } from '../run/composite';
import type { Plan, Planner, Run } from '../run/context';
import { LazyPlan, runOf, type Rule } from '../run/lazy-plan';
import { andThen } from '../run/outcome';
import { scalarOf } from '../run/scalars';
import { afterSchema, runSchema } from '../run/schema';
import { provenByToken } from '../tokens/casts';
import { isClass, isSchema, isToken } from '../tokens/inspect';
import type { Class, Token } from '../tokens/types';
import { FactoryPlan } from './factory-plan';
import type { Registration } from './registration';
import type { Table } from './table';

/**
 * The plans for the registrations of a table as they are now. A plan holds nothing of a scope, so the scopes
 * that register nothing of their own share those of their parent.
 */
export class Plans implements Planner {
  /** Weak, since a builder or a schema may be made for one call. */
  readonly #plans = new WeakMap<object, Plan>();
  #slots: Map<unknown, number> | undefined;
  #tags: Map<Class, readonly string[]> | undefined;

  /** @param disposed Makes every plan fail. */
  constructor(
    private readonly table: Table,
    readonly disposed: boolean,
  ) {}

  planFor(token: unknown): Plan {
    const plan = this.#plans.get(provenByToken(token));
    return plan === undefined ? this.#add(token) : plan;
  }

  isRegistered(token: unknown): boolean {
    return this.table.find(token) !== undefined;
  }

  variantsFor(base: Class, tag: string): readonly Class[] {
    return this.table.variantsFor(base, tag);
  }

  tagsUnder(base: Class): readonly string[] {
    const tags = this.#tags?.get(base) ?? this.table.variantsOf(base).map(([tag]) => tag);
    (this.#tags ??= new Map()).set(base, tags);
    return tags;
  }

  slotFor(owner: unknown): number {
    const slots = (this.#slots ??= new Map<unknown, number>());
    if (!slots.has(owner)) slots.set(owner, slots.size);
    return slots.get(owner) ?? 0;
  }

  #add(token: unknown): Plan {
    const registration = this.disposed ? undefined : this.table.find(token);
    const plan = registration
      ? this.#registered(registration)
      : new LazyPlan(() => this.#prepare(token), this.disposed ? undefined : scalarOf(token)?.primitive);
    if (isToken(token)) this.#plans.set(token, plan);
    return plan;
  }

  #registered(registration: Registration): Plan {
    const {
      token,
      form,
      options: { schema },
    } = registration;
    if (form.kind !== 'token' && !schema) return new FactoryPlan(this, registration, form);
    return new LazyPlan(() => {
      const run =
        form.kind === 'token'
          ? this.#runSource(registration, form.token)
          : runOf(new FactoryPlan(this, registration, form));
      return this.#unlessChanged(token, schema ? afterSchema(schema, run) : run);
    });
  }

  #prepare(token: unknown): Rule {
    const { table } = this;
    if (this.disposed) return (_input, context) => context.fail('DISPOSED', DISPOSED);
    if (token instanceof Composite) return token.prepare(this, token);
    if (isSchema(token)) return runSchema(token);
    if (!isToken(token)) return (_input, context) => context.fail('INVALID_TOKEN', notAToken(token));
    const scalar = scalarOf(token);
    if (scalar) return this.#unlessChanged(token, scalar.run);

    let message: string | undefined;
    return this.#unlessChanged(token, (_input, context) =>
      context.fail(
        'MISSING_FACTORY',
        (message ??= missingFactory(token, table.tokens(), table.hasVariants(token))),
      ),
    );
  }

  /** A build that is under way still holds the old plans after a registration. This sends it on to the new. */
  #unlessChanged(token: unknown, run: Run): Run {
    return (input, context) => {
      const { planner } = context.scope;
      return planner === this ? run(input, context) : planner.planFor(token).run(input, context);
    };
  }

  /** Runs a key or a schema that is registered for another token. */
  #runSource({ token, label }: Registration, source: Token): Run {
    const plan =
      source instanceof Composite && !this.isRegistered(source)
        ? new LazyPlan(() => source.prepare(this, token))
        : this.planFor(source);
    if (!isClass(token)) return runOf(plan);
    const prototype = prototypeOf(token);
    return (input, context) => {
      const outcome = plan.run(input, context);
      return isInstance(outcome, prototype)
        ? outcome
        : andThen(outcome, (product) => checked(product, token, context, label));
    };
  }
}
