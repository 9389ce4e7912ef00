// A template generates a faster version of one plan's `run` method, for the case that every part (such as a field or a
// list item) builds successfully and synchronously. At the first part that fails or is pending, the generated code
// passes the values built so far to the plan's own `resume`, which continues from there. So nothing runs twice, and
// this file needs no logic for errors or async parts.
import type { Build } from '../engine/build';
import { LazyPlan } from '../engine/lazy-plan';
import { COLLECTION } from '../engine/place';
import type { Plan } from '../engine/plan';
import { Aggregate } from '../plans/aggregate';
import { FieldPart, type Part } from '../plans/aggregate-part';
import { Choice } from '../plans/choice';
import { ComputedStage } from '../plans/computed';
import type { PartsObject } from '../plans/parts-object';
import { defineValue, type Setter } from '../plans/setter';
import { List } from '../tokens/list-of';
import { Code, ofContext, ofScope, quoted } from './code';
import { call, NEEDS_NO_GUARD, isNoProduct, isRecord, newContext, part, read, run } from './statements';

/** With more tags than this, a map lookup is faster than a `switch`. */
const MAX_CASES = 24;
/** With more parts than this, the generated function is too large for V8 to optimize. */
const MAX_PARTS = 200;

/**
 * Returns the body of a generated function. The generated code can call `regenerate` when it is out of date, as after a
 * new variant tag. The function is then generated again later.
 */
export type Template = (code: Code, regenerate: () => void) => string;

/** Returns the template for a plan, or `undefined` if generated code would not make the plan faster. */
export function templateFor(plan: Plan): Template | undefined {
  if (plan instanceof Aggregate && plan.size <= MAX_PARTS) return (code) => aggregate(code, plan);
  if (plan instanceof List) return (code, regenerate) => list(code, plan, regenerate);
  if (plan instanceof Choice)
    return (code, regenerate) => `${choice(code, plan, regenerate, 'context')} return outcome;`;
  return undefined;
}

function aggregate(code: Code, plan: Aggregate): string {
  for (const setter of plan.target.setters ?? []) generateSetter(setter);
  const products = variablesOf(plan.parts.length);
  const steps = plan.parts.map(
    (each, index) => `${step(code, each, `{ last = ${index}; break parts; }`)} p${index} = outcome;`,
  );
  return `${plan.readsFields ? `if (!(${isRecord(plan.arraysToo)})) return ${code.member(plan, 'run')}(input, context);` : ''}
    const state = ${ofContext('state')}, depth = ${ofContext('depth')};
    let ${['value', 'last', ...variablesOf(plan.size)].join()};
    parts: {
      ${steps.join('\n')}
      ${finish(code, plan, products)}
      return outcome;
    }
    const products = [${products.join()}];
    products[last] = outcome;
    return ${code.member(plan, 'resume')}(products, last, input, context);`;
}

const generated = new WeakSet<Setter>();

/**
 * Makes a model's constructor faster. The constructor calls `setter.assign` to copy the built parts to the new instance.
 * By default that is a loop, `instance[name] = parts[name]`, which V8 optimizes poorly because that one statement sees
 * every property of every model. This function replaces the loop with a statement for each property of this model, such
 * as `instance["id"] = parts["id"]`.
 */
function generateSetter(setter: Setter): void {
  if (generated.has(setter)) return;
  const code = new Code();
  const { assigned, defined } = setter.properties;
  const lines = assigned.map(({ name }) => `instance[${quoted(name)}] = parts[${quoted(name)}];`);
  for (const { name, enumerable, isBuiltIn } of defined) {
    const value = `${isBuiltIn ? `!Object.hasOwn(parts, ${quoted(name)}) ? undefined : ` : ''}parts[${quoted(name)}]`;
    lines.push(`${code.constant(defineValue)}(instance, ${quoted(name)}, ${value}, ${String(enumerable)});`);
  }
  setter.assign = code.toFunction(`(instance, parts) => { ${lines.join('\n')} }`) as Setter['assign'];
  generated.add(setter);
}

/** Returns code that builds one part of an aggregate and sets `outcome`. Mirrors `Part.start` and `FieldPart.start`. */
function step(code: Code, each: Part | FieldPart, stop: string): string {
  const check = `if (${isNoProduct(code, 'outcome')}) ${stop}`;
  if (!(each instanceof FieldPart)) return `${run(code, each.plan, 'input', 'context')} ${check}`;
  const { field, plan, next } = each;
  const slowPath = `{ outcome = ${code.member(each, 'fromValue')}(value, context); ${check} }`;
  let fromValue = next ? slowPath : 'outcome = value;';
  const absent = each.isOptional
    ? `{ if (${NEEDS_NO_GUARD}) outcome = undefined; else ${slowPath} }`
    : slowPath;
  if (plan && !next)
    fromValue = `if (value === undefined) ${absent} else { ${part(code, plan, code.constant(field.name), stop)} }`;
  return `try {
      value = ${read(code, field)};
    } catch (thrown) {
      outcome = ${code.member(field, 'threw')}(thrown, context);
      ${stop}
    }
    ${fromValue}`;
}

/** Mirrors `Aggregate.finish`. The generated code has the built parts in the variables `p0`, `p1` and so on. */
function finish(code: Code, plan: Aggregate, products: readonly string[]): string {
  const { callable, isClass, names, omits, stages = [], checks, hide, setters } = plan.target;
  const simple = stages.filter(
    (stage): stage is ComputedStage => stage instanceof ComputedStage && !stage.visible.pending.length,
  );
  if (omits || simple.length < stages.length || names?.some((name) => typeof name !== 'string'))
    return `outcome = ${code.member(plan, 'finish')}([${products.join()}], 0, context);`;
  const computing = simple.map((stage, index) => compute(code, plan, stage, index)).join('\n');
  const values = plan.partsObject ? literalOf(plan.partsObject) : products.join();
  const slowPath = `outcome = ${code.member(plan, 'finishParts')}(${values}, 0, context);`;
  if (hide || checks?.length) return computing + slowPath;
  const direct = call(code, `${isClass ? 'new ' : ''}${code.constant(callable)}(${values})`, plan, 'context');
  return (
    computing +
    (setters ? `if (${ofScope('inspector')} !== undefined) { ${slowPath} } else ${direct}` : direct)
  );
}

/** Mirrors `ComputedStage.run`. */
function compute(code: Code, plan: Aggregate, stage: ComputedStage, stageIndex: number): string {
  const all = `[${variablesOf(plan.size).join()}]`;
  const lines = stage.runs.map((run, index) => {
    const resumed = `${code.member(stage, 'resume')}(products, ${index}, visible, context)`;
    return `outcome = p${stage.positions[index] ?? 0} = ${code.constant(run)}(visible, context);
      if (${isNoProduct(code, 'outcome')}) {
        const products = ${all};
        return ${code.member(plan, 'finishAfter')}(${resumed}, products, ${stageIndex + 1}, context);
      }`;
  });
  return `{ const visible = ${literalOf(stage.visible)}; ${lines.join('\n')} }`;
}

/**
 * Mirrors `PartsObject.from`: returns an object literal such as `{ "id": p0, "name": p1 }`. The name `__proto__` is
 * written as a computed key, because as an ordinary key it would set the object's prototype.
 */
function literalOf({ names, indexes }: PartsObject): string {
  const keyOf = (name: string): string => (name === '__proto__' ? `[${quoted(name)}]` : quoted(name));
  return `{ ${names.map((name, nth) => `${keyOf(name)}: p${indexes[nth] ?? 0}`).join()} }`;
}

function variablesOf(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `p${index}`);
}

function list(code: Code, plan: List, regenerate: () => void): string {
  const stop = `{ products[index] = outcome; return ${code.member(plan, 'resume')}(products, index, input, context); }`;
  const inner = plan.item instanceof LazyPlan ? plan.item.inner : undefined;
  // For a list of variants, as in `listOf(oneOf(…))`, pass on the source that creates an item's context, so that the
  // context is created right where the variant is called. V8 can then skip the allocation if the variant's factory
  // never uses its context.
  const context = newContext(code, plan.item, 'input', 'at');
  const fastPath =
    inner instanceof Choice
      ? `const input = value, at = index; ${choice(code, inner, regenerate, context)}`
      : undefined;
  return `try {
      if (!Array.isArray(input) || input.length > ${ofScope('maxItems')} || ${ofContext('state')}.${'texts' satisfies keyof Build})
        return ${code.member(plan, 'run')}(input, context);
      ${plan.item.primitive ? '' : `context = ${ofContext('inside')}(${code.constant(COLLECTION)}, input);`}
      const state = ${ofContext('state')}, depth = ${ofContext('depth')}, products = new Array(input.length);
      for (let index = 0; index < products.length; index++) {
        const value = input[index];
        ${part(code, plan.item, 'index', stop, fastPath)}
        products[index] = outcome;
      }
      return products;
    } catch (thrown) {
      return ${code.member(plan, 'threw')}(thrown, context);
    }`;
}

/**
 * Returns code that sets `outcome` to the result of `Choice.run`. `context` is an expression for the context. The code
 * has a `case` for each tag that has been seen so far, and is regenerated when a new tag appears.
 */
function choice(code: Code, plan: Choice, regenerate: () => void, context: string): string {
  const { plans, tag, field } = plan;
  const cases = Array.from(plans.size > MAX_CASES ? [] : plans, ([known, variant]) => {
    // It is safe to write this tag into the source. It came from an input, but `plans` holds only tags that the program
    // has declared.
    const label = typeof known === 'string' ? quoted(known) : code.constant(known);
    const body = `const inner = ${context}; ${run(code, variant, 'input', 'inner')} return outcome;`;
    return `case ${label}: outcome = ${code.helper(body)}(input, context, at); break choice;`;
  });
  const regenerateIfNewTag = `if (${code.member(plans, 'size')} > ${plans.size}) ${code.constant(regenerate)}();`;
  let readTag = `tag = ${code.member(tag, 'run')}(input, ${context});`;
  if (field) {
    readTag = `if (${isRecord(field.isIndex)}) {
        try {
          tag = ${read(code, field)};
        } catch (thrown) {
          tag = ${code.member(field, 'threw')}(thrown, ${context});
        }
      } else ${readTag}`;
  }
  return `choice: {
      let tag;
      ${readTag}
      switch (tag) { ${cases.join('\n')} }
      ${plans.size > MAX_CASES ? '' : regenerateIfNewTag}
      outcome = ${code.member(plan, 'runTag')}(tag, input, ${context});
    }`;
}
