import { nameOf } from '../core/inspect';
import type { Class, InstanceOf, Key } from '../core/types';
import { Composite } from '../engine/composite';
import type { Run } from '../engine/plan';
import { assertClass } from '../errors/registration-error';
import { linksOf } from '../references/linker';
import { isId, notAnId, Reference, type Ref } from '../references/reference';

/**
 * Returns a token that builds a `Ref` from an id. The `Ref` points to the instance of `type` that `withId` builds with
 * that id, anywhere in the same build. An unknown id is an issue, unless `optional` is set.
 *
 * - References are linked when the outermost build ends, and reading `value` earlier throws. Each item of `buildEach`
 *   is a separate build.
 * - A reference to a base class finds an instance of a subclass, unless a direct instance of the base class has that
 *   id.
 * - An ambiguous or unknown id is `INVALID_INPUT`. With `{ optional: true }`, an unknown id gives the value
 *   `undefined`.
 * - These issues come last, and an unknown id is not reported if another issue may have caused it.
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
  return new Composite(`Ref<${nameOf(type)}>`, { kind: 'ref', type }, () => run);
}
