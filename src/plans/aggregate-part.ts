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

/** One part of an aggregate. It is built from the whole input, or it is a `FieldPart`. */
export class Part {
  /** @param field The field that `plan` reads, if the plan wraps a `FieldPart`. An index lets the input be an array. */
  constructor(
    readonly plan: Plan,
    readonly field?: Field,
  ) {}

  start(input: unknown, _polluted: boolean, context: Context): unknown {
    return this.plan.run(input, context);
  }
}

/** A part that is built from a field, or copied from there if there is no token. */
export class FieldPart implements Plan {
  readonly plan: Plan | undefined;
  /** Takes over after the first step, if there are more. */
  readonly next: FieldPart | undefined;
  /** Whether an absent field is simply `undefined`. */
  readonly isOptional: boolean;
  /** A copy of `plan.primitive`. V8 reads it faster here, since plans come in many classes. */
  private readonly scalar: string | undefined;
  /** Set if the token is a zod 4 schema with no callbacks, which has a quicker way to run. */
  private readonly schema: SchemaPlan | undefined;
  /** What runs for an absent field, once one has been. */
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
    this.isOptional = resolved?.definition.kind === 'optional' && !resolved.registered;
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

  /** Like `run`, for an input that is known to be a record. */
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

  /** Goes on from the value of the first step. */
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

/** The items of the collection are two levels down, where they must need no guard. */
function copied(copy: Copy, value: unknown, { depth, state, scope }: Context): object | undefined {
  return depth + 1 < state.guardBelow ? copy(value, scope.maxItems) : undefined;
}

/** A token as the part of an aggregate, which checks once for all its fields that the input is a record. */
export function partOf(token: Token, aggregate: Definition, planner: Planner): Part | FieldPart {
  const plan = planner.planFor(token);
  const { kind } = planner.resolve(token).definition;
  // A service has no inner token, so its plan can be made at once and called directly.
  if (kind === 'service' && plan instanceof LazyPlan && typeof plan.inner === 'object')
    return new Part(plan.inner);
  const isField = kind === 'field';
  return isField && plan instanceof LazyPlan && plan.inner instanceof FieldPart
    ? plan.inner
    : new Part(planOfWhole(aggregate, token, planner));
}
