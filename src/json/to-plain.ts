import { isSchema, isToken, nameOf } from '../core/inspect';
import { isWriteOnly } from '../core/key-token';
import { hasFact } from '../core/kinds';
import type { OutputOf, Token } from '../core/types';
import { isStackOverflow } from '../errors/issues';
import { misplacedWriteOnly, notAToken } from '../errors/messages';
import { printable } from '../errors/text';
import { nullCanStandForAbsent } from './writers/absent-values';
import { RESPONSE_MODE, STORAGE_MODE, type Mode } from './writers/mode';
import { originOf } from './writers/schema-origins';
import { Unwritable } from './writers/unwritable';
import { writersFor } from './writers/writers';
import { Writing, type TrialBuild } from './writers/writing';
import { graphOf, type TokenNode } from '../queries/token-graph';
import { BaseRegistry, centralRegistry } from '../registry/base-registry';
import type { Registry } from '../registry';

/**
 * Serializes `value` to JSON data, such that `build(token, data)` returns an equal value. Each property is written to
 * the field that a build reads it from, and computed values are written too. Services, write-only entries and
 * properties that the token does not declare are left out.
 *
 * Throws a `TypeError` with the path of the problem if a token cannot be reversed (a custom factory, for example), if a
 * value does not match its token, if the value has a cycle, or if the output is too large.
 *
 * Fields and variants:
 *
 * - If entries share a field, the first writes it, and all must build their values from it. A factory's entry is not
 *   checked.
 * - The highest numeric tag that fits is used, so `oneOf('v', { 1: V1, 2: V2 })` reads both versions and writes version
 *   2.
 * - A `oneOf` of services is left out. To store its tag, give the tag an entry.
 * - `inherited` writes its field unless an enclosing object writes the same data. `null` stops an absent value from
 *   inheriting.
 * - A default that its token cannot write in full is left out, and an earlier step of a `pipe` may drop a computed
 *   value.
 *
 * Schemas:
 *
 * - It skips zod's async checks, trusts an `encode` to undo its `decode`, and leaves out a key that a transform adds
 *   and a second run drops. It writes `z.date()` as ISO text, which only `Date` or `z.coerce.date()` can read.
 * - It cannot run a yup schema or another library's async schema, so it copies the value with all its keys, as
 *   `JSON.stringify` would. If such a schema has a transform, use a `codec`.
 * - A schema from `responseSchemaFor` or `schemaFor` is written with its token. Under `schemaFor`, a factory's product
 *   is copied.
 *
 * It also refuses:
 *
 * - A transform that changes its own result when it runs again.
 * - A computed value in an array, or in a field that has other data.
 * - `""` where `fromText` would build something else.
 * - Output that repeats over 2,000,000 values, as a shared object or an `inherited` field can. Repeats count only
 *   beyond the first 2,000,000 values and about 20 times the value's size, and after a schema has run.
 */
export function toPlain<K extends Token>(
  token: K,
  value: NoInfer<OutputOf<K>>,
  options?: { readonly registry?: Registry | undefined },
): unknown {
  return serialize(token, value, options?.registry, STORAGE_MODE);
}

/**
 * Serializes a response, with the registrations of any registry or scope. It accepts what `toPlain` accepts, and also
 * `null` under `optional`, any object that has a model's entries, and a `Date` under a schema such as `z.unknown()`.
 */
export function toResponse(token: Token, value: unknown, registry: BaseRegistry | undefined): unknown {
  return serialize(token, value, registry, RESPONSE_MODE);
}

function serialize(token: Token, value: unknown, given: BaseRegistry | undefined, mode: Mode): unknown {
  if (!isToken(token)) throw new TypeError(`Cannot write the value: ${notAToken(token)}`);
  if (isWriteOnly(token)) throw new TypeError(`Cannot write the value: ${misplacedWriteOnly()}`);
  const registry = given ?? centralRegistry();
  const scope = BaseRegistry.scopeOf(registry);
  const { planner, maxDepth } = scope;
  const build: TrialBuild = (part, input) => {
    if (writing.stateOf(part, () => graphOf([part], planner).some(runsFactory))) return 'unknown';
    const result = registry.tryBuild(part, input as never);
    if (result.ok) return result;
    return result.error.isInputError ? 'refused' : 'unknown';
  };
  const writing: Writing = new Writing(mode, maxDepth, build, (each) => scope.holdsService(each));
  try {
    const data = writersFor(planner).of(token)(value, writing);
    if (data === undefined && !nullCanStandForAbsent(token, planner))
      writing.refuse('JSON cannot hold undefined, and null builds something else. Put it in an object');
    return data ?? null;
  } catch (thrown) {
    const start = `Cannot write ${printable(nameOf(token))}`;
    if (isStackOverflow(thrown))
      throw new TypeError(`${start}: the call stack ran out. Lower the depth of the value`, {
        cause: thrown,
      });
    if (!(thrown instanceof Unwritable)) throw thrown;

    throw new TypeError(`${start}: ${thrown.message}`, 'cause' in thrown ? { cause: thrown.cause } : {});
  }
}

/** Returns whether building a token runs a factory or creates a service. Serializing must not: it may start a query. */
function runsFactory({ definition, schema }: TokenNode): boolean {
  const first = isSchema(schema) ? schema : definition.kind === 'schema' && definition.schema;
  return (
    definition.kind === 'service' || hasFact(definition, 'cannotBeWritten') || !!(first && originOf(first))
  );
}
