import type { Resolver } from '../core/definition';
import { isToken, nameOf } from '../core/inspect';
import type { OutputOf, Token } from '../core/types';
import { isStackOverflow } from '../errors/issues';
import { printable } from '../errors/text';
import { notAToken } from '../errors/wording';
import { buildsUndefinedFromNull } from '../readers/to-plain/collections';
import { Writers } from '../readers/to-plain/writers';
import { Unwritable, Writing } from '../readers/to-plain/writing';
import { BaseRegistry, centralRegistry } from './base-registry';
import type { Registry } from './registry';

const writersOf = new WeakMap<Resolver, Writers>();

/**
 * The way back: JSON data from which `token` builds an equal value. It follows the tokens and not the value, so it
 * writes each entry where it was read from, and never a service or an undeclared property. What has no way back, a
 * value of the wrong kind and a cycle each throw a `TypeError` that names the place.
 */
export function toPlain<K extends Token>(
  token: K,
  value: NoInfer<OutputOf<K>>,
  options?: { readonly registry?: Registry | undefined },
): unknown {
  if (!isToken(token)) throw new TypeError(`Cannot write the value: ${notAToken(token)}`);
  const { planner, maxDepth } = BaseRegistry.scopeOf(options?.registry ?? centralRegistry());
  let writers = writersOf.get(planner);
  if (!writers) writersOf.set(planner, (writers = new Writers(planner)));
  const writing = new Writing(maxDepth);
  try {
    const data = writers.of(token)(value, writing);
    if (data === undefined && !buildsUndefinedFromNull(token, planner))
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
