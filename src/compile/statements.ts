// The statements that the templates are made of. Each is the usual path through the method that its comment names,
// written out so that V8 sees one field or one factory there. Whatever is unusual goes back to that method.
import type { Factory } from '../core/factory';
import type { Build } from '../engine/build';
import type { Callee } from '../engine/call';
import { Context } from '../engine/context';
import { isPolluted, type Field } from '../engine/input-access';
import { LazyPlan } from '../engine/lazy-plan';
import { NoProduct } from '../engine/outcome';
import type { Plan, Planner } from '../engine/plan';
import { AliasPlan } from '../registry/alias-plan';
import { FactoryPlan } from '../registry/factory-plan';
import type { Scope } from '../registry/scope';
import { SchemaPlan } from '../schemas/run-schema';
import { ofContext, ofScope, quoted, type Code } from './code';

/** Whether a part needs no guard. */
export const FREE = `depth < state.${'guardBelow' satisfies keyof Build}`;

/** `isRecord`, for the usual input that has no `Symbol.toStringTag`. */
export function isRecord(arraysToo: boolean): string {
  const noArray = arraysToo ? '' : ' && !Array.isArray(input)';
  return `typeof input === 'object' && input !== null${noArray} && input[Symbol.toStringTag] === undefined`;
}

export function isNoProduct(code: Code, value: string): string {
  return `${value} instanceof ${code.constant(NoProduct)}`;
}

/** `scope.readyPlanner === planner`. A call would take from what V8 is willing to inline. */
function isCurrent(code: Code, planner: Planner): string {
  return `${ofScope('seenVersion')} === ${ofScope('shared')}.${'registrationVersion' satisfies keyof Scope['shared']} && ${ofScope('plans')} === ${code.constant(planner)}`;
}

/** `isInstance` */
function isInstance(code: Code, value: string, prototype: object | undefined): string {
  return prototype ? `Object.prototype.isPrototypeOf.call(${code.constant(prototype)}, ${value})` : 'false';
}

/** `Field.read`, as an expression. */
export function read(code: Code, field: Field): string {
  const name = quoted(field.name);
  const general = `${code.member(field, 'read')}(input, ${code.constant(isPolluted)}())`;
  return `${name} in ${code.constant(Object.prototype)} ? ${general} : input[${name}]`;
}

/** Calls user code, as `FactoryPlan.call` and `Aggregate.finish` do. */
export function call(
  code: Code,
  expression: string,
  of: { callee: Callee; prototype: object | undefined },
  context: string,
): string {
  return `try {
      outcome = ${expression};
      if (!${isInstance(code, 'outcome', of.prototype)}) outcome = ${code.member(of.callee, 'returned')}(outcome, ${context});
    } catch (thrown) {
      outcome = ${code.member(of.callee, 'rejected')}(thrown, ${context});
    }`;
}

/** Sets `outcome` to that of `plan.run`. `value` and `context` are the names of variables. */
export function run(code: Code, plan: Plan, value: string, context: string): string {
  const general = `outcome = ${code.member(plan, 'run')}(${value}, ${context});`;
  if (plan instanceof FactoryPlan) {
    return `{
      const factory = ${isCurrent(code, plan.planner)} ? ${ofScope('slots')}[${plan.slot}] : undefined;
      if (factory === undefined) ${general}
      else ${call(code, `factory.${'build' satisfies keyof Factory<unknown>}(${value}, ${context})`, plan, context)}
    }`;
  }
  if (!(plan instanceof AliasPlan)) return general;
  return `if (!(${isCurrent(code, plan.planner)})) ${general}
    else {
      outcome = ${code.member(plan.source, 'run')}(${value}, ${context});
      if (!${isInstance(code, 'outcome', plan.prototype)}) outcome = ${code.member(plan, 'checked')}(outcome, ${context});
    }`;
}

type TextsOf<Values> = { [Index in keyof Values]: string };

/** The context that `context.part` makes, as an expression. */
export function newContext(code: Code, plan: Plan, value: string, at: string): string {
  const values: TextsOf<ConstructorParameters<typeof Context>> = [
    'scope',
    ofContext('shared'),
    'context',
    at,
    value,
    `${ofContext('depth')} + 1`,
    code.constant(plan),
  ];
  return `new ${code.constant(Context)}(${values.join()})`;
}

/** Mirrors `SchemaPlan.runZodField` for a zod 4 schema with no callbacks. Only a failure evaluates the expression `context`. */
function runZod(code: Code, plan: SchemaPlan, context: string): string | undefined {
  const { zod } = plan;
  if (zod?.hasCallbacks !== false) return undefined;
  return `try {
      const payload = ${code.member(zod.internals, 'run')}({ value, issues: [] }, { async: false });
      outcome = payload.issues.length === 0 ? payload.value
        : ${code.member(plan, 'outcomeOf')}(${code.member(zod, 'resultOf')}(payload), value, ${context});
    } catch (thrown) {
      outcome = ${code.member(plan.callee, 'rejected')}(thrown, ${context});
    }`;
}

/**
 * Sets `outcome` to that of `context.part` for `value`, and then runs `stop` if it is no product. `usual` does
 * the first for a part that needs no guard. A collection of scalars is copied, as in `FieldPart.fromValue`.
 */
export function part(code: Code, plan: Plan, at: string, stop: string, usual?: string): string {
  const general = `outcome = ${ofContext('part')}(${code.constant(plan)}, value, ${at});`;
  const check = `if (${isNoProduct(code, 'outcome')}) ${stop}`;
  if (plan.primitive) {
    const ready =
      plan.primitive === 'number' ? 'Number.isFinite(value)' : `typeof value === ${quoted(plan.primitive)}`;
    return `if (${ready} && ${FREE}) outcome = value; else { ${general} ${check} }`;
  }
  const own = plan instanceof LazyPlan ? plan.inner : plan;
  const copy = typeof own === 'object' && own.copy;
  if (own instanceof SchemaPlan) usual ??= runZod(code, own, newContext(code, plan, 'value', at));
  usual ??= `const inner = ${newContext(code, plan, 'value', at)}; ${run(code, plan, 'value', 'inner')}`;
  const built = `if (${FREE}) { ${usual} } else ${general} ${check}`;
  if (!copy) return built;
  return `if (!(1 + ${FREE}) || (outcome = ${code.constant(copy)}(value, ${ofScope('maxItems')})) === undefined) { ${built} }`;
}
