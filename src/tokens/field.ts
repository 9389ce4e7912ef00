import { nameOf } from '../core/inspect';
import type { At, Key, OutputOf, Token } from '../core/types';
import { Composite } from '../engine/composite';
import { fieldAt, valueAt } from '../engine/input-access';
import { runOf } from '../engine/lazy-plan';
import { assertEntryToken, refuse } from '../errors/registration-error';
import { pathText, quote } from '../errors/text';
import { FieldPart } from '../plans/aggregate-part';

/**
 * Returns a token that builds `token` from a field of the input. `at` is a name, an index, or an array of names and
 * indexes that leads to a nested field. `[]` selects the input itself. If a value along the path is absent or null, the
 * field is absent.
 *
 * `aliases` lists other locations, which are tried in order if the field at `at` is absent. An issue is reported under
 * the location that was read.
 *
 * Getters count as fields, and the properties of `Object.prototype` do not. A `Map`, a promise, a `FormData`, a
 * `URLSearchParams` and a `Headers` have no fields.
 */
export function field<K extends Token>(
  at: At,
  token: K,
  options?: { readonly aliases?: readonly At[] | undefined },
): Key<OutputOf<K>> {
  const path = [at].flat();
  const others: unknown = options?.aliases ?? [];
  if (!Array.isArray(others))
    refuse('Cannot make a field', `expected an array as aliases, got ${quote(others)}`);
  if (!path.length && !others.length) {
    assertEntryToken(token, 'Cannot make a field');
    return new Composite(nameOf(token), { kind: 'sameInput', token }, (planner) =>
      runOf(planner.planFor(token)),
    );
  }
  const aliases = (options?.aliases ?? []).map((alias) => [alias].flat());
  const first = fieldAt(at, 'Cannot make a field');
  const rest = aliases.map((alias) => ({ path: alias, field: fieldAt(alias, 'Cannot set an alias') }));
  assertEntryToken(token, `Cannot make the field ${pathText(path)}`);

  return new Composite(
    `${pathText(path)}: ${nameOf(token)}`,
    { kind: 'field', at: path, aliases, token },
    (planner) => {
      const main = new FieldPart(first, token, planner);
      if (!rest.length) return main;
      const parts = [
        { path, part: main },
        ...rest.map((alias) => ({ ...alias, part: new FieldPart(alias.field, token, planner) })),
      ];
      return (input, context) =>
        (parts.find((each) => valueAt(input, each.path) !== undefined)?.part ?? main).run(input, context);
    },
  );
}
