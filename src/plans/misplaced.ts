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
import { knownKeys } from '../readers/known-keys';
import { receiversOf } from '../readers/receivers';
import { READ_SAME_INPUT } from './absent-field';
import { planBeside } from './exact';

/**
 * Returns the plan of a part that receives the aggregate's whole input. If the token is a scalar or a list, the plan
 * advises that `field` may have been forgotten.
 */
export function planOfWhole(aggregate: Definition, token: Token, planner: Planner): Plan {
  const plan = planBeside(aggregate, token, planner);
  const reader = receiversOf(token, planner).at(-1)?.definition;
  if (aggregate.kind === 'object' || !hasFact(reader, 'refusesObjects')) return plan;
  const fix = aggregate.kind === 'builder' ? 'use .field() in place of .part()' : "write field('name', …)";
  return new Advised(plan, { whole: `This token gets the whole input. To read a field, ${fix}` });
}

/**
 * Returns the plan of the token inside an `optional`, a `withDefault` or a `nullable`. If that token is a `field`, the
 * wrapper applies to the whole input rather than to the field, so the plan advises moving the wrapper inside.
 */
export function planInWrapper(wrapper: string, token: Token, builtFor: Token, planner: Planner): Plan {
  const plan = planner.planFor(token);
  const { definition } = planner.resolve(token);
  if (!hasFact(definition, 'readsField')) return plan;
  const fix = `For the field itself, ${wrapper}() goes inside: ${spellingInside(definition, wrapper)}`;
  const advised = new Advised(plan, { null: fix, absent: wrapper === 'nullable' ? undefined : fix });
  // If the wrapper is itself the token of a field or an item, it applies to that value and is correctly placed.
  const isValue = ({ at, plan: own }: Context): boolean =>
    at !== undefined && own === planner.planFor(builtFor);
  return { run: (input, context) => (isValue(context) ? plan : advised).run(input, context) };
}

/**
 * Returns a function that gives advice for an absent entry. It suggests `field([], …)` if the keys that the entry's
 * token reads are present directly in the object's input.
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
  const keys = [...knownKeys({ kind: 'alias', token }, planner).keys];
  if (!keys.length) return () => false;
  let objectKeys: ReadonlySet<string> | undefined;
  // A key that the object also reads, such as `id`, is weak evidence, because a nested object often shares key names
  // with its parent. Such keys count only if the token derives a value from them, and all of them are present.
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
