// Plans for tokens that the user has probably put in the wrong place. Each token runs normally, but if it fails, its
// issue includes advice on the fix.
import type { Definition, ObjectDefinition } from '../core/definition';
import { hasFact } from '../core/kinds';
import type { Token } from '../core/types';
import { Advised } from '../engine/advice';
import type { Context } from '../engine/context';
import { valueAt } from '../engine/input-access';
import type { Plan, Planner } from '../engine/plan';
import { spellingInside } from '../errors/messages';
import { keysReadBy, knownKeys } from '../queries/known-keys';
import { readerOf, receiversOf } from '../queries/receivers';
import { READ_SAME_INPUT } from './absent-field';
import { planBeside } from './exact';

/**
 * Returns the plan of a part that receives the whole input of its aggregate, such as an argument of `construct`. A
 * scalar or a list token cannot accept an object, so there the user has probably forgotten `field`: `Number` instead of
 * `field('x', Number)`. The plan adds that advice to the error.
 */
export function planOfWhole(aggregate: Definition, token: Token, planner: Planner): Plan {
  const plan = planBeside(aggregate, token, planner);
  const reader = readerOf(token, planner);
  if (aggregate.kind === 'object' || !hasFact(reader, 'refusesObjects')) return plan;
  const fix = aggregate.kind === 'builder' ? 'use .field() in place of .part()' : "write field('name', …)";
  return new Advised(plan, { whole: `This token gets the whole input. To read a field, ${fix}` });
}

/**
 * Returns the plan of the token inside an `optional`, a `withDefault` or a `nullable`. In `optional(field('a', X))`,
 * the wrapper applies to the whole input and not to the field `a`. The user probably meant `field('a', optional(X))`,
 * so the plan adds that advice to the error.
 */
export function planInWrapper(wrapper: string, token: Token, builtFor: Token, planner: Planner): Plan {
  const plan = planner.planFor(token);
  const { definition } = planner.resolve(token);
  if (!hasFact(definition, 'readsField')) return plan;
  const fix = `For the field itself, ${wrapper}() goes inside: ${spellingInside(definition, wrapper)}`;
  const advised = new Advised(plan, { null: fix, absent: wrapper === 'nullable' ? undefined : fix });
  // Give no advice if the wrapper is itself the token of a field or a list item, as in
  // `field('a', optional(field('b', X)))`. There the wrapper makes `a` optional, which is probably intended.
  const isValue = ({ at, plan: own }: Context): boolean =>
    at !== undefined && own === planner.planFor(builtFor);
  return { run: (input, context) => (isValue(context) ? plan : advised).run(input, context) };
}

/**
 * Returns a function that gives advice when an entry's field is absent. For example, the entry `address: Address`
 * expects `{ address: { city } }`. If the input is `{ city }` instead, the advice is to write `field([], Address)`,
 * which reads the keys directly from the object's own input.
 */
export function sameInputAdvice(
  token: Token,
  object: ObjectDefinition,
  planner: Planner,
): Plan['adviseOnAbsent'] {
  let test: ((input: unknown) => boolean) | undefined;
  return (input) => ((test ??= sameInputTest(token, object, planner))(input) ? READ_SAME_INPUT : undefined);
}

function sameInputTest(
  token: Token,
  object: ObjectDefinition,
  planner: Planner,
): (input: unknown) => boolean {
  const keys = [...keysReadBy(token, planner).keys];
  if (!keys.length) return () => false;
  let objectKeys: ReadonlySet<string> | undefined;
  // Advise if the input has a key that the token reads and the enclosing object does not. A key that both read, such as
  // `id`, is weak evidence, because nested objects often use the same key names as their parents. Such keys are enough
  // only if all of the token's keys are present, and the token derives a value from them (a `pipe`, a `codec` or a
  // `construct`).
  const derives = receiversOf(token, planner).some(
    ({ definition }) => hasFact(definition, 'transformsProduct') || definition.kind === 'construct',
  );
  return (input) => {
    const present = keys.filter((key) => valueAt(input, [key]) !== undefined);
    return (
      present.some((key) => !(objectKeys ??= knownKeys(object, planner).keys).has(key)) ||
      (derives && present.length === keys.length)
    );
  };
}
