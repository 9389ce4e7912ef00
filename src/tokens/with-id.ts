import { isClass, nameOf } from '../core/inspect';
import type { InputOf, Key, OutputOf, Token, TokenOf } from '../core/types';
import { propertyOf } from '../core/values';
import { Composite } from '../engine/composite';
import { gather } from '../engine/gather';
import { andThen, Failure, whenSettled } from '../engine/outcome';
import type { Planner, Run } from '../engine/plan';
import { assertToken } from '../errors/registration-error';
import { planBeside } from '../plans/exact';
import { productContextOf } from '../plans/value-source';
import { fieldsTo } from '../queries/receivers';
import { graphOf } from '../queries/token-graph';
import { linksOf, type ObjectWithId } from '../references/linker';
import { isId, notAnId } from '../references/reference';

/**
 * Returns a token that builds `token` and records the product under an id, so that `refTo` can refer to the product.
 * The token `id` builds the id from the same input.
 *
 * Ids are strings or numbers, are compared as text, and are unique within a class. A repeated id is `INVALID_INPUT`.
 */
export function withId<K extends Token>(
  id: TokenOf<string | number> | StringConstructor | NumberConstructor,
  token: K,
): Key<OutputOf<K>, InputOf<K>> {
  assertToken(token, 'Cannot make a withId', 'withId');
  assertToken(id, `Cannot set the id of ${nameOf(token)}`);
  const prepare = (planner: Planner, builtFor: Token): Run => {
    const [idPlan, plan] = [planner.planFor(id), planBeside({ kind: 'alias', token: id }, token, planner)];
    const at = fieldsTo(id, planner).flatMap((field) => (field.kind === 'field' ? field.at : []));
    const idContext = productContextOf(id, planner);
    const declared = [token, builtFor].find(isClass);

    let holds: boolean | undefined;
    const holdsIds = (): boolean =>
      (holds ??= graphOf([token], planner).some(({ definition }) => definition.kind === 'withId'));

    return (input, context) => {
      const links = linksOf(context);
      const entry: ObjectWithId = {
        context,
        at,
        declared,
        holdsIds,
        id: undefined,
        product: undefined,
        failure: undefined,
      };
      const idOutcome = andThen(idPlan.run(input, context), (value: unknown) =>
        isId(value) ? (entry.id = value) : notAnId(value, idContext(context)),
      );
      const gathered = gather(context, [idOutcome, undefined], 0, false, () => plan.run(input, context));
      return whenSettled(gathered, (outcome) => {
        if (!planner.isDryRun) links.identify(entry);
        return outcome instanceof Failure
          ? (entry.failure = outcome)
          : (entry.product = propertyOf(outcome, 1));
      });
    };
  };
  return new Composite(nameOf(token), { kind: 'withId', id, token }, prepare);
}
