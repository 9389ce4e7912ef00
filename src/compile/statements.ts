// The fragments of source code that templates.ts assembles into generated functions. A comment "Mirrors `x`" means that
// the fragment does the same as the ordinary function `x`. The fragment handles the common case inline, and calls the
// ordinary code for any other case. Inline code is faster, because V8 sees only one field or one factory there.
import type { Factory } from '../core/factory';
import type { Build } from '../engine/build';
import { ExemptCallee, type Callee } from '../engine/call';
import { Context } from '../engine/context';
import { isPolluted, type Field } from '../engine/input-access';
import { LazyPlan } from '../engine/lazy-plan';
import { NoProduct } from '../engine/outcome';
import type { Plan, Planner } from '../engine/plan';
import { AliasPlan } from '../registry/alias-plan';
import { FactoryPlan } from '../registry/factory-plan';
import type { Scope } from '../registry/scope';
import { SchemaPlan, zodFieldCode } from '../schemas/run-schema';
import { ofContext, ofScope, quoted, type Code } from './code';

/**
 * The source of a condition that is true if a nested value can be built without `guard`, which checks the depth limit
 * and whether the build has stopped. It starts with `depth`, so prefixing `1 + ` tests one level deeper.
 */
export const NEEDS_NO_GUARD = `depth < state.${'guardBelow' satisfies keyof Build}`;

/** Mirrors `isRecord` for the common case of an input with no `Symbol.toStringTag`. */
export function isRecord(arraysToo: boolean): string {
  const noArray = arraysToo ? '' : ' && !Array.isArray(input)';
  return `typeof input === 'object' && input !== null${noArray} && input[Symbol.toStringTag] === undefined`;
}

export function isNoProduct(code: Code, value: string): string {
  return `${value} instanceof ${code.constant(NoProduct)}`;
}

/**
 * Returns a condition that is true if no registration has changed since `planner` was created. It mirrors
 * `Scope.isCurrent`, but avoids the call, because V8 inlines only a limited amount into each function.
 */
function isCurrent(code: Code, planner: Planner): string {
  return `${ofScope('seenVersion')} === ${ofScope('shared')}.${'registrationVersion' satisfies keyof Scope['shared']} && ${ofScope('plans')} === ${code.constant(planner)}`;
}

/** Mirrors `isInstance`. */
function isInstance(code: Code, value: string, prototype: object | undefined): string {
  return prototype ? `Object.prototype.isPrototypeOf.call(${code.constant(prototype)}, ${value})` : 'false';
}

/** Mirrors `Field.read`: returns an expression that reads the field from `input`. */
export function read(code: Code, field: Field): string {
  const name = quoted(field.name);
  const slowPath = `${code.member(field, 'read')}(input, ${code.constant(isPolluted)}())`;
  return `${name} in ${code.constant(Object.prototype)} ? ${slowPath} : input[${name}]`;
}

/** Returns code that calls user code and sets `outcome`. Mirrors `FactoryPlan.call` and `Aggregate.call`. */
export function call(
  code: Code,
  expression: string,
  of: { callee: Callee; prototype: object | undefined },
  context: string,
): string {
  // Without a class, `returned` only looks for a promise. Here V8 sees one type of product, so that test is faster.
  const isProduct =
    of.callee.type || of.prototype
      ? isInstance(code, 'outcome', of.prototype)
      : `(typeof outcome?.then !== 'function'${of.callee instanceof ExemptCallee ? ` && !${ofScope('strict')}` : ''})`;
  return `try {
      outcome = ${expression};
      if (!${isProduct}) outcome = ${code.member(of.callee, 'returned')}(outcome, ${context});
    } catch (thrown) {
      outcome = ${code.member(of.callee, 'rejected')}(thrown, ${context});
    }`;
}

/** Returns code that sets `outcome` to the result of `plan.run`. `value` and `context` are variable names. */
export function run(code: Code, plan: Plan, value: string, context: string): string {
  const slowPath = `outcome = ${code.member(plan, 'run')}(${value}, ${context});`;
  if (plan instanceof FactoryPlan) {
    return `{
      const factory = ${isCurrent(code, plan.planner)} ? ${ofScope('slots')}[${plan.slot}] : undefined;
      if (factory === undefined) ${slowPath}
      else ${call(code, `factory.${'build' satisfies keyof Factory<unknown>}(${value}, ${context})`, plan, context)}
    }`;
  }
  if (!(plan instanceof AliasPlan)) return slowPath;
  return `if (!(${isCurrent(code, plan.planner)})) ${slowPath}
    else {
      outcome = ${code.member(plan.source, 'run')}(${value}, ${context});
      if (!${isInstance(code, 'outcome', plan.prototype)}) outcome = ${code.member(plan, 'checked')}(outcome, ${context});
    }`;
}

type TextsOf<Values> = { [Index in keyof Values]: string };

/** Returns an expression that creates the same context as `context.part` does. */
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

/**
 * Mirrors `context.part`: returns code that builds the variable `value` with `plan`, and sets `outcome`. As in
 * `FieldPart.fromValue`, a collection of scalars such as `listOf(String)` is copied without running a plan per item.
 *
 * @param stop The code to run if the outcome is a failure or is pending.
 * @param fastPath Code that sets `outcome`, to use instead of the default code when `NEEDS_NO_GUARD` is true.
 */
export function part(code: Code, plan: Plan, at: string, stop: string, fastPath?: string): string {
  const slowPath = `outcome = ${ofContext('part')}(${code.constant(plan)}, value, ${at});`;
  const check = `if (${isNoProduct(code, 'outcome')}) ${stop}`;
  if (plan.primitive) {
    const ready =
      plan.primitive === 'number' ? 'Number.isFinite(value)' : `typeof value === ${quoted(plan.primitive)}`;
    return `if (${ready} && ${NEEDS_NO_GUARD}) outcome = value; else { ${slowPath} ${check} }`;
  }
  const own = plan instanceof LazyPlan ? plan.inner : plan;
  const copy = typeof own === 'object' && own.copy;
  if (own instanceof SchemaPlan) fastPath ??= zodFieldCode(code, own, newContext(code, plan, 'value', at));
  fastPath ??= `const inner = ${newContext(code, plan, 'value', at)}; ${run(code, plan, 'value', 'inner')}`;
  const built = `if (${NEEDS_NO_GUARD}) { ${fastPath} } else ${slowPath} ${check}`;
  if (!copy) return built;
  return `if (!(1 + ${NEEDS_NO_GUARD}) || (outcome = ${code.constant(copy)}(value, ${ofScope('maxItems')})) === undefined) { ${built} }`;
}
