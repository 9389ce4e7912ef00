import { fault, type Fault } from '../errors/fault';
import { quote } from '../errors/text';
import type { Link, Plan, Planner } from '../tokens/plan';

/** What a build needs of the scope that it runs in. */
export type Host = Parameters<Planner>[0] & {
  readonly maxDepth: number;
  /** Throws a `Fault` if there is no factory, or it cannot be made. */
  planFor(token: unknown): Plan;
  /** The same, but quicker from the second time on. */
  planAt(link: Link): Plan;
  /** Throws a `Fault` once the scope is disposed. */
  assertOpen(): void;
};

export function checked(value: unknown, plan: Plan): unknown {
  if (plan.prototype && (value === undefined || value === null)) {
    throw fault('FACTORY_FAILED', `${plan.label} returned ${String(value)}. Return the product, or throw`);
  }
  return value;
}

export function tooDeep({ maxDepth }: Host): Fault {
  return fault(
    'TOO_DEEP',
    `over ${maxDepth} nested builds. The input is probably cyclic; if it is not, raise maxDepth`,
  );
}

/** Marks a promise as handled, for when nobody may be left to await it. */
export function handled<T>(promise: PromiseLike<T>): Promise<T> {
  const native = Promise.resolve(promise);
  native.catch(() => undefined);
  return native;
}

export function limitOf(name: string, value: number): number {
  if (value >= 1 && (Number.isInteger(value) || value === Infinity)) return value;
  throw new RangeError(`${name} must be a whole number from 1 up, or Infinity, but it is ${quote(value)}`);
}
