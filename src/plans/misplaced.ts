// The plans of tokens that are likely to stand in the wrong place. Each runs as it is, and adds advice to its issue.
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

/** The plan of a part that gets the whole input. For a scalar or a list, `field` may have been forgotten. */
export function planOfWhole(aggregate: Definition, token: Token, planner: Planner): Plan {
  const plan = planBeside(aggregate, token, planner);
  const reader = receiversOf(token, planner).at(-1)?.definition;
  if (aggregate.kind === 'object' || !hasFact(reader, 'refusesObjects')) return plan;
  const fix = aggregate.kind === 'builder' ? 'use .field() in place of .part()' : "write field('name', …)";
  return new Advised(plan, { whole: `This token gets the whole input. To read a field, ${fix}` });
}

/** The plan of the token in an `optional`, a `withDefault` or a `nullable`. Around a `field`, those see the whole input. */
export function planInWrapper(wrapper: string, token: Token, builtFor: Token, planner: Planner): Plan {
  const plan = planner.planFor(token);
  const { definition } = planner.resolve(token);
  if (!hasFact(definition, 'readsField')) return plan;
  const fix = `For the field itself, ${wrapper}() goes inside: ${spellingInside(definition, wrapper)}`;
  const advised = new Advised(plan, { null: fix, absent: wrapper === 'nullable' ? undefined : fix });
  // As the token of a field or an item, the wrapper is about that, and is in the right place.
  const isValue = ({ at, plan: own }: Context): boolean =>
    at !== undefined && own === planner.planFor(builtFor);
  return { run: (input, context) => (isValue(context) ? plan : advised).run(input, context) };
}

/** Returns the function that advises `field([], …)` for an absent entry, if the object has the keys that the entry reads. */
export function sameInputAdvice(
  token: Token,
  object: ObjectDefinition,
  planner: Planner,
): Plan['adviseOnAbsent'] {
  let advise: ((input: unknown) => boolean) | undefined;
  return (input) =>
    (advise ??= readsLikeItsObject(token, object, planner))(input) ? READ_SAME_INPUT : undefined;
}

function readsLikeItsObject(
  token: Token,
  object: ObjectDefinition,
  planner: Planner,
): (input: unknown) => boolean {
  const keys = [...knownKeys({ kind: 'alias', token }, planner).keys];
  if (!keys.length) return () => false;
  let ofObject: ReadonlySet<string> | undefined;
  // A nested object often has keys such as `id` in common with its parent, and that alone shows no mistake.
  const derives = receiversOf(token, planner).some(
    ({ definition }) => hasFact(definition, 'transformsProduct') || definition.kind === 'construct',
  );
  return (input) => {
    const present = keys.filter((key) => valueAt(input, [key]) !== undefined);
    return (
      present.some((key) => !(ofObject ??= knownKeys(object, planner).keys).has(key)) ||
      (derives && present.length === keys.length)
    );
  };
}
