import type { Definition } from '../core/definition';
import type { Token } from '../core/types';
import type { Context } from '../engine/context';
import { isReady } from '../engine/copy';
import { isPolluted, isRecord, notARecord, type Field, type Fields } from '../engine/input-access';
import { LazyPlan } from '../engine/lazy-plan';
import type { Copy, Plan, Planner } from '../engine/plan';
import { SchemaPlan } from '../schemas/run-schema';
import { AbsentField } from './absent-field';
import { planOfWhole } from './misplaced';

/**
 * A part that is built from the whole input of its aggregate (a model, an `objectOf`, a builder or a `construct`),
 * rather than from one field of that input.
 */
export class Part {
  /**
   * @param field Set if `plan` wraps a `FieldPart`, to the field that it reads. It tells the aggregate to check that
   *   the input is an object, or an array if the field is an index.
   */
  constructor(
    readonly plan: Plan,
    readonly field?: Field,
  ) {}

  start(input: unknown, _polluted: boolean, context: Context): unknown {
    return this.plan.run(input, context);
  }
}

/** A part that is built from one field of the input. With no token, the field's value is copied unchanged. */
export class FieldPart implements Plan {
  readonly plan: Plan | undefined;
  /** For a path with several steps, such as `['to', 'city']`, the part that reads the steps after the first. */
  readonly next: FieldPart | undefined;
  /** Whether the token is a plain `optional(…)`. An absent field then gives `undefined` without running the plan. */
  readonly isOptional: boolean;
  /** A copy of `plan.primitive`. Reading it from `plan` is slower in V8, because plans have many different classes. */
  private readonly scalar: string | undefined;
  /** Set if the token is a zod 4 schema with no callbacks, so that the faster `runZodField` can be used. */
  private readonly schema: SchemaPlan | undefined;
  /** The plan for an absent field. It is made when the field is first absent. */
  private absent: AbsentField | undefined;

  constructor(
    readonly field: Field,
    private readonly token: Token | undefined,
    private readonly planner: Planner,
    private readonly absentAdvice?: Plan['adviseOnAbsent'],
  ) {
    this.plan = token && planner.planFor(token);
    this.scalar = field.next ? undefined : this.plan?.primitive;
    const resolved = token && planner.resolve(token);
    this.isOptional = resolved?.definition.kind === 'optional' && !resolved.registered && !resolved.wrapped;
    const inner =
      !field.next &&
      resolved?.definition.kind === 'schema' &&
      this.plan instanceof LazyPlan &&
      this.plan.inner;
    this.schema = inner instanceof SchemaPlan && inner.zod?.hasCallbacks === false ? inner : undefined;
    this.next = field.next && new FieldPart(field.next, token, planner);
  }

  run(input: unknown, context: Context): unknown {
    const { isIndex } = this.field;
    return isRecord(input, isIndex)
      ? this.start(input, isPolluted(), context)
      : notARecord(input, isIndex, context);
  }

  /** Like `run`, but the caller has already checked `isRecord(input)`. `polluted` is the result of `isPolluted()`. */
  start(input: unknown, polluted: boolean, context: Context): unknown {
    let value: unknown;
    try {
      value = this.field.read(input as Fields, polluted);
    } catch (thrown) {
      return this.field.threw(thrown, context);
    }
    const { scalar, schema } = this;
    if (scalar !== undefined) {
      if (isReady(scalar, value) && context.depth < context.state.guardBelow) return value;
    } else if (schema?.zod !== undefined && value !== undefined && context.depth < context.state.guardBelow)
      return schema.runZodField(schema.zod, value, context, this.field.name);
    return this.fromValue(value, context);
  }

  /** Builds the part from the value that the first step of the path has read. */
  fromValue(value: unknown, context: Context): unknown {
    const { plan, next, token } = this;
    const { name } = this.field;
    if (next !== undefined) {
      const inner = context.inside(name, value);
      return value === undefined || value === null
        ? next.fromValue(undefined, inner)
        : next.run(value, inner);
    }
    if (plan === undefined || token === undefined) return value;
    if (value !== undefined)
      return (plan.copy && copied(plan.copy, value, context)) ?? context.part(plan, value, name);
    if (this.isOptional && context.depth < context.state.guardBelow) return undefined;
    this.absent ??= new AbsentField(plan, token, this.planner, this.absentAdvice);
    return context.part(this.absent, undefined, name);
  }
}

/**
 * Copies a collection of primitives without running a plan for each item. Returns `undefined` if an item needs its plan,
 * or if the items are so deep that the depth limit must be checked.
 */
function copied(copy: Copy, value: unknown, { depth, state, scope }: Context): object | undefined {
  return depth + 1 < state.guardBelow ? copy(value, scope.maxItems) : undefined;
}

/**
 * Returns the part that builds a token inside an aggregate. A `field(…)` token is unwrapped to its `FieldPart`. The
 * aggregate can then check once that its input is an object, instead of each field repeating the check.
 */
export function partOf(token: Token, aggregate: Definition, planner: Planner): Part | FieldPart {
  const plan = planner.planFor(token);
  const { kind } = planner.resolve(token).definition;
  // Plans are lazy so that a token can contain itself. A service contains no other token, so skip the lazy wrapper and
  // call its plan directly.
  if (kind === 'service' && plan instanceof LazyPlan && typeof plan.inner === 'object')
    return new Part(plan.inner);
  const isField = kind === 'field';
  return isField && plan instanceof LazyPlan && plan.inner instanceof FieldPart
    ? plan.inner
    : new Part(planOfWhole(aggregate, token, planner));
}
