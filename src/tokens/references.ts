import { provenByToken } from '../core/casts';
import { isClass, nameOf } from '../core/inspect';
import type { Class, InputOf, InstanceOf, Key, OutputOf, Token, TokenOf } from '../core/types';
import { Composite, unwrapped } from '../engine/composite';
import type { Context } from '../engine/context';
import { gather } from '../engine/gather';
import { andThen, Failure, whenSettled } from '../engine/outcome';
import type { Planner, Run } from '../engine/plan';
import { assertClass, assertToken } from '../errors/registration-error';
import { quote } from '../errors/text';
import { linksOf, type Identified } from '../references/linker';
import { Reference, type Id, type Ref } from '../references/reference';

/** Builds `token`, and remembers the product for `refTo`, under what the token `id` builds from the same input. */
export function withId<K extends Token>(
  id: TokenOf<string | number> | StringConstructor | NumberConstructor,
  token: K,
): Key<OutputOf<K>, InputOf<K>> {
  assertToken(token, 'Cannot make a withId');
  assertToken(id, `Cannot set the id of ${nameOf(token)}`);
  const prepare = (planner: Planner, builtFor: Token): Run => {
    const [idPlan, plan] = [planner.planFor(id), planner.planFor(token)];
    const source = unwrapped(id, planner);
    const at = source instanceof Composite ? source.wiring.at : undefined;
    const declared = [token, builtFor].find(isClass);

    return (input, context) => {
      const links = linksOf(context);
      const entry: Identified = { context, at, declared, id: undefined, product: undefined, built: false };
      const idOutcome = andThen(idPlan.run(input, context), (value: unknown) =>
        isId(value) ? (entry.id = value) : notAnId(value, context.inside(at, value)),
      );
      const gathered = gather(context, [idOutcome, undefined], 0, false, () => plan.run(input, context));
      return whenSettled(gathered, (outcome) => {
        if (outcome instanceof Failure) return links.failed(entry, outcome);
        return links.built(entry, provenByToken<unknown[]>(outcome)[1]);
      });
    };
  };
  const uses = [{ token: id, as: 'id' }, { token }];
  return provenByToken(new Composite(nameOf(token), { uses, passesTo: token }, prepare));
}

/**
 * A token that makes a `Ref` from an id. It leads to the instance of `type` that `withId` remembers under that
 * id, anywhere in the build. One that leads nowhere is an issue, unless it is `optional`.
 */
export function refTo<C extends Class, const Optional extends boolean = false>(
  type: C,
  options?: { readonly optional?: Optional | undefined },
): Key<Ref<InstanceOf<C> | (true extends Optional ? undefined : never)>> {
  assertClass(type, 'Cannot make a refTo');
  const wanted = { type, optional: options?.optional ?? false };
  const run: Run = (id, context) => {
    if (!isId(id)) return notAnId(id, context);
    const reference = new Reference(id);
    linksOf(context).refer({ context, wanted, reference });
    return reference;
  };
  return provenByToken(new Composite(`Ref<${nameOf(type)}>`, {}, () => run));
}

function isId(value: unknown): value is Id {
  return typeof value === 'string' || Number.isFinite(value);
}

function notAnId(value: unknown, context: Context): Failure {
  return context.fail('INVALID_INPUT', `expected a string or a number as the id, got ${quote(value)}`);
}
