// A template is the `run` of one plan, for as long as all goes well. At the first failure or pending part it hands
// what it has built to the plan's own `resume`, so nothing runs twice, and no rule for errors or waiting is here.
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
import { call, FREE, isNoProduct, isRecord, newContext, part, read, run } from './statements';

/** Beyond this many tags, a look-up is quicker than comparing each. */
const MAX_CASES = 24;
/** Beyond this many parts, V8 no longer optimizes the function. */
const MAX_PARTS = 200;

/** Gives the body of the function. That may call `renew` to be generated again. */
export type Template = (code: Code, renew: () => void) => string;

/** The template for a plan, if generating its code pays. */
export function templateFor(plan: Plan): Template | undefined {
  if (plan instanceof Aggregate && plan.size <= MAX_PARTS) return (code) => aggregate(code, plan);
  if (plan instanceof List) return (code, renew) => list(code, plan, renew);
  if (plan instanceof Choice)
    return (code, renew) => `${choice(code, plan, renew, 'context')} return outcome;`;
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

/** `Setter.assign`. The constructor of a model is shared by all models, so it calls this to name its properties. */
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

/** `Part.start` and `FieldPart.start` */
function step(code: Code, each: Part | FieldPart, stop: string): string {
  const check = `if (${isNoProduct(code, 'outcome')}) ${stop}`;
  if (!(each instanceof FieldPart)) return `${run(code, each.plan, 'input', 'context')} ${check}`;
  const { field, plan, next } = each;
  const general = `{ outcome = ${code.member(each, 'fromValue')}(value, context); ${check} }`;
  let fromValue = next ? general : 'outcome = value;';
  const absent = each.isOptional ? `{ if (${FREE}) outcome = undefined; else ${general} }` : general;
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

/** Mirrors `Aggregate.finish`. The product at each position is in the variable `p0`, `p1` and so on. */
function finish(code: Code, plan: Aggregate, products: readonly string[]): string {
  const { callable, isClass, names, omits, stages = [], checks, hide, setters } = plan.target;
  const simple = stages.every((stage) => stage instanceof ComputedStage && !stage.visible.pending.length);
  if (omits || !simple || names?.some((name) => typeof name !== 'string'))
    return `outcome = ${code.member(plan, 'finish')}([${products.join()}], 0, context);`;
  const computing = (stages as readonly ComputedStage[])
    .map((stage, index) => compute(code, plan, stage, index))
    .join('\n');
  const values = plan.partsObject ? literalOf(plan.partsObject) : products.join();
  const general = `outcome = ${code.member(plan, 'finishParts')}(${values}, 0, context);`;
  if (hide || checks?.length) return computing + general;
  const direct = call(code, `${isClass ? 'new ' : ''}${code.constant(callable)}(${values})`, plan, 'context');
  return (
    computing +
    (setters ? `if (${ofScope('inspector')} !== undefined) { ${general} } else ${direct}` : direct)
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

/** Mirrors `PartsObject.from`. In an object literal, only a computed `__proto__` is a key like any other. */
function literalOf({ names, indexes }: PartsObject): string {
  const keyOf = (name: string): string => (name === '__proto__' ? `[${quoted(name)}]` : quoted(name));
  return `{ ${names.map((name, nth) => `${keyOf(name)}: p${indexes[nth] ?? 0}`).join()} }`;
}

function variablesOf(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `p${index}`);
}

function list(code: Code, plan: List, renew: () => void): string {
  const stop = `{ products[index] = outcome; return ${code.member(plan, 'resume')}(products, index, input, context); }`;
  const inner = plan.item instanceof LazyPlan ? plan.item.inner : undefined;
  // An item's context is made where its variant runs, since V8 can then see that a factory has no use for it.
  const context = newContext(code, plan.item, 'input', 'at');
  const usual =
    inner instanceof Choice
      ? `const input = value, at = index; ${choice(code, inner, renew, context)}`
      : undefined;
  return `try {
      if (!Array.isArray(input) || input.length > ${ofScope('maxItems')} || ${ofContext('state')}.${'texts' satisfies keyof Build})
        return ${code.member(plan, 'run')}(input, context);
      ${plan.item.primitive ? '' : `context = ${ofContext('inside')}(${code.constant(COLLECTION)}, input);`}
      const state = ${ofContext('state')}, depth = ${ofContext('depth')}, products = new Array(input.length);
      for (let index = 0; index < products.length; index++) {
        const value = input[index];
        ${part(code, plan.item, 'index', stop, usual)}
        products[index] = outcome;
      }
      return products;
    } catch (thrown) {
      return ${code.member(plan, 'threw')}(thrown, context);
    }`;
}

/**
 * Sets `outcome` to that of `Choice.run`, in the context that the expression `context` gives. It has a case for
 * each tag that has come so far, and is renewed when another has.
 */
function choice(code: Code, plan: Choice, renew: () => void, context: string): string {
  const { plans, tag } = plan;
  const cases = Array.from(plans.size > MAX_CASES ? [] : plans, ([known, variant]) => {
    // It equals a tag that the program has declared.
    const label = typeof known === 'string' ? quoted(known) : code.constant(known);
    const body = `const inner = ${context}; ${run(code, variant, 'input', 'inner')} return outcome;`;
    return `case ${label}: outcome = ${code.helper(body)}(input, context, at); break choice;`;
  });
  const renewal = `if (${code.member(plans, 'size')} > ${plans.size}) ${code.constant(renew)}();`;
  let readTag = `tag = ${code.member(tag, 'run')}(input, ${context});`;
  if (tag instanceof FieldPart && !tag.next) {
    readTag = `if (${isRecord(tag.field.isIndex)}) {
        try {
          tag = ${read(code, tag.field)};
        } catch (thrown) {
          tag = ${code.member(tag.field, 'threw')}(thrown, ${context});
        }
      } else ${readTag}`;
  }
  return `choice: {
      let tag;
      ${readTag}
      switch (tag) { ${cases.join('\n')} }
      ${plans.size > MAX_CASES ? '' : renewal}
      outcome = ${code.member(plan, 'runTag')}(tag, input, ${context});
    }`;
}
