import { cached } from '../core/cached';
import {
  variantsOf,
  type ChoiceDefinition,
  type Definition,
  type Resolved,
  type Resolver,
} from '../core/definition';
import { isClass, isSchema, isToken, nameOf, primitiveOf } from '../core/inspect';
import { KeyToken, ownKeyOf } from '../core/key-token';
import { hasFact } from '../core/kinds';
import { NamedKey } from '../core/named-key';
import type { Token } from '../core/types';
import { Composite } from '../engine/composite';
import { SKIP } from '../engine/dry-run';
import { LazyPlan, runOf } from '../engine/lazy-plan';
import type { Plan, Planner, Run } from '../engine/plan';
import { DISPOSED, duplicateTag, notAToken } from '../errors/messages';
import { graphOf } from '../queries/token-graph';
import { variantsWithTag } from '../queries/variants';
import { scalarOf } from '../scalars/scalars';
import { afterSchema, SchemaPlan } from '../schemas/run-schema';
import { AliasPlan } from './alias-plan';
import { FactoryPlan } from './factory-plan';
import { missingFactoryAdvice, passThroughAdvice } from './missing-factory';
import { OwningPlan } from './owning-plan';
import { isOwnKey, type Registration } from './registration';
import type { Table } from './table';
import { explainUndeclaredTag } from './undeclared-tag';
import { wrapperPlan } from './wrapping';

/**
 * Creates and caches a plan (a token that is ready to run) for each token, from the current registrations of a table. A
 * plan holds no state of any scope, so a scope with no registrations of its own shares its parent's planner.
 */
export class TablePlanner implements Planner {
  /** The plan of each token. The map is weak, so that a token created for a single build can be garbage-collected. */
  readonly #plans = new WeakMap<object, Plan>();
  /** The plan of each wrapped token without its wrappers. */
  #unwrapped: WeakMap<Token, Plan> | undefined;
  #slots: Map<unknown, number> | undefined;
  #tags: WeakMap<ChoiceDefinition, readonly string[]> | undefined;
  #findings: Map<unknown, WeakMap<Token, boolean>> | undefined;
  #dryRun: TablePlanner | undefined;
  #twins: WeakMap<Token, readonly Token[]> | undefined;
  #advice: ((token: Token) => string) | undefined;

  /** @param disposed If `true`, every plan fails with `DISPOSED`. */
  constructor(
    readonly table: Table,
    readonly disposed: boolean,
    private readonly parent: TablePlanner | undefined,
    readonly isDryRun = false,
  ) {}

  forDryRun(): TablePlanner {
    return (this.#dryRun ??= new TablePlanner(this.table, this.disposed, this.parent, true));
  }

  get ofScope(): boolean {
    return this.parent !== undefined;
  }

  planFor(token: unknown): Plan {
    const plan = this.#plans.get(token as object);
    return plan === undefined ? this.#add(token) : plan;
  }

  planInside(token: Token, inner?: Token): Plan {
    const wrappings = this.table.wrappingsOf(token);
    const position = inner ? wrappings.findIndex((each) => each.inner === inner) : 0;
    if (this.disposed || !wrappings.length || position < 0) return this.planFor(token);
    const next = wrappings[position - 1];
    if (next) return wrapperPlan(next, this);
    return cached((this.#unwrapped ??= new WeakMap()), token, () => this.#planOf(token));
  }

  resolve(token: Token): Resolved {
    const wrapped = this.table.wrappingsOf(token).length > 0;
    const [variant] = this.#variantsBehind(token);
    if (variant) return { definition: { kind: 'alias', token: variant }, registered: false, wrapped };
    const registration = this.table.find(token);
    if (!registration) return { definition: unregisteredDefinitionOf(token), registered: false, wrapped };
    const { schema, uses } = registration.options;
    const definition = definitionOf(registration, this.table);
    const tags = isClass(token) ? this.table.tagsOf(token) : [];
    return { definition, registered: true, wrapped, schema, uses, tag: tags.length ? tags : undefined };
  }

  variantsOf(base: Token): [tag: string, tokens: Token[]][] {
    return this.table.variantsOf(base);
  }

  variantsFor(base: Token, tag: string): readonly Token[] {
    return this.table.variantsFor(base, tag);
  }

  tagsOfChoice(choice: ChoiceDefinition): readonly string[] {
    return cached((this.#tags ??= new WeakMap()), choice, () =>
      Object.freeze([...new Set(variantsOf(choice, this).map(([tag]) => tag))]),
    );
  }

  twinsOf(family: Token): readonly Token[] {
    return cached((this.#twins ??= new WeakMap()), family, () =>
      [...new Set(this.table.bases())].filter(
        (base) =>
          base !== family &&
          nameOf(base) === nameOf(family) &&
          this.resolve(base).definition.kind === 'choice',
      ),
    );
  }

  finds(query: (token: Token, resolver: Resolver) => boolean, token: Token): boolean {
    this.#findings ??= new Map();
    const findings = cached(this.#findings, query, () => new WeakMap<Token, boolean>());
    return cached(findings, token, () => {
      // A query may read every variant of a large family, which is too slow to repeat in each request's scope. A scope
      // that adds only factories cannot contain anything that its parent does not.
      const isSettled = this.parent?.finds(query, token) === false && this.table.hasOnlyFactories;
      return !isSettled && query(token, this);
    });
  }

  holdsWriteOnly(token: Token): boolean {
    return this.finds(holdsWriteOnly, token);
  }

  slotFor(owner: unknown): number {
    const slots = (this.#slots ??= new Map<unknown, number>());
    if (!slots.has(owner)) slots.set(owner, slots.size);
    return slots.get(owner) ?? 0;
  }

  /** Returns a message that explains why a token has no factory, and how to fix that. */
  adviceOn(token: Token): string {
    return (this.#advice ??= missingFactoryAdvice(this.table, this))(token);
  }

  #add(token: unknown): Plan {
    if (this.disposed) return { run: (_input, context) => context.fail('DISPOSED', DISPOSED) };
    if (!isToken(token)) return { run: (_input, context) => context.fail('INVALID_TOKEN', notAToken(token)) };
    const outermost = this.table.wrappingsOf(token).at(-1);
    const plan = outermost ? wrapperPlan(outermost, this) : this.#planOf(token);
    this.#plans.set(token, plan);
    return plan;
  }

  #planOf(token: Token): Plan {
    const variants = this.#variantsBehind(token);
    if (variants.length > 1 && token instanceof NamedKey) {
      const message = duplicateTag(token.owner, token.tag, variants);
      return { run: (_input, context) => context.fail('DUPLICATE_TAG', message) };
    }
    if (variants[0]) return new AliasPlan(this, token, this.#source(variants[0], token), nameOf(token));
    const registration = this.table.find(token);
    return registration ? this.#registered(registration) : this.#unregistered(token);
  }

  /**
   * Returns the variants that a named key stands for, such as a tagged subclass. Returns none if the key's own
   * registration is in effect, and for any other token.
   */
  #variantsBehind(token: Token): readonly Token[] {
    const variants = token instanceof NamedKey ? variantsWithTag(token.owner, token.tag, this) : [];
    return variants.includes(token) ? [] : variants;
  }

  #registered(registration: Registration): Plan {
    const { token, form, label, options } = registration;
    const { schema, dispose } = options;
    if (isOwnKey(registration) && !schema && !dispose) return this.#unregistered(token);
    let source: Plan = SKIP;
    if (form.kind === 'token') source = this.#source(form.token, token);
    else if (!this.isDryRun) source = new FactoryPlan(this, registration, form);
    if (form.kind !== 'token' && !schema && !dispose) return source;
    const checked = schema
      ? new LazyPlan(() =>
          afterSchema(
            this.#schemaPlan(schema),
            runOf(source),
            explainUndeclaredTag.bind(undefined, token, schema),
          ),
        )
      : source;
    const owned =
      dispose && !this.isDryRun
        ? new OwningPlan(this, token, checked, dispose, !!options.ownsParts)
        : checked;
    return new AliasPlan(this, token, owned, label);
  }

  #schemaPlan(schema: Token): Plan {
    return isSchema(schema) ? new SchemaPlan(schema) : this.planFor(schema);
  }

  /** Returns the plan of the key or schema `source`, for a registration `register(builtFor, source)`. */
  #source(source: Token, builtFor: Token): Plan {
    return new LazyPlan(() => {
      const { registered, wrapped } = this.resolve(source);
      return source instanceof Composite && !registered && !wrapped
        ? this.#prepare(source, builtFor)
        : runOf(this.planFor(source));
    });
  }

  #prepare(key: Composite, builtFor: Token): Run | Plan {
    return this.isDryRun && hasFact(key.definition, 'isSkippedInDryRun') ? SKIP : key.prepare(this, builtFor);
  }

  #unregistered(token: Token): Plan {
    const key = ownKeyOf(token) ?? token;
    if (key instanceof Composite) return new LazyPlan(() => this.#prepare(key, token), token);
    if (isSchema(token)) return new LazyPlan(() => new SchemaPlan(token));

    let message: string | undefined;
    const missing: Run = (input, context) =>
      context.fail('MISSING_FACTORY', passThroughAdvice(token, input) ?? (message ??= this.adviceOn(token)));
    return new AliasPlan(
      this,
      token,
      { run: scalarOf(token)?.run ?? missing },
      undefined,
      primitiveOf(token),
    );
  }
}

function holdsWriteOnly(token: Token, resolver: Resolver): boolean {
  return graphOf([token], resolver).some(({ definition }) => definition.kind === 'writeOnly');
}

/** Returns the definition of a registered token. A registration overrides a built-in factory. */
function definitionOf({ form }: Registration, table: Table): Definition {
  if (form.kind !== 'token') return { kind: 'factory' };
  const { token } = form;
  return token instanceof Composite && !table.find(token) ? token.definition : { kind: 'alias', token };
}

function unregisteredDefinitionOf(token: Token): Definition {
  const key = ownKeyOf(token) ?? token;
  if (key instanceof KeyToken) return key.definition;
  if (isSchema(token)) return { kind: 'schema', schema: token };
  return scalarOf(token) ? { kind: 'scalar', type: token } : { kind: 'missing' };
}
