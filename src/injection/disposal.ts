// Instances are disposed in the reverse of the order in which they were made, so dependents come first. Only
// `delay()` makes a service later than its dependent, and to mend that order takes a record of who needs whom.
import { nameOf } from '../core/inspect';
import { propertyOf } from '../core/values';
import { messageOf } from '../errors/text';
import type { Disposable } from './tsyringe';

/** What each instance was given, as far as that can lead to something disposable. */
const needs = new WeakMap<object, unknown[]>();
/** What each proxy of `delay()` has led to. */
const proxies = new WeakMap<object, { target?: unknown }>();
/** The services that the instance now being made has been given so far. */
let given: unknown[] | undefined;

/** tsyringe's rule: a `dispose` method that takes nothing. */
export function isDisposable(value: unknown): value is Disposable {
  const dispose = propertyOf(value, 'dispose');
  return typeof dispose === 'function' && dispose.length === 0;
}

/** Runs `make`, and records the services that `noteGiven` sees meanwhile as the needs of its result. */
export function recording(make: () => unknown): unknown {
  const outer = given;
  const own: unknown[] = (given = []);
  try {
    const instance = make();
    // A provider may return one object for ever, and its record must not grow with each scope.
    if (own.length && isObject(instance) && !own.includes(instance) && !needs.get(instance)?.length)
      needs.set(instance, own);
    return instance;
  } finally {
    given = outer;
  }
}

export function noteGiven(service: unknown): void {
  if (isObject(service) && (needs.has(service) || proxies.has(service))) given?.push(service);
}

export function noteDisposable(instance: Disposable): void {
  if (!needs.has(instance)) needs.set(instance, []);
}

export function noteProxy(proxy: unknown, link: { target?: unknown }): void {
  if (isObject(proxy)) proxies.set(proxy, link);
}

function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

/** Adds to `order` all that `instance` needs, and then itself. A proxy is followed if `follow` says so. */
function visit(
  instance: unknown,
  seen: Set<unknown>,
  order: unknown[],
  follow: (proxy: object, target: unknown) => boolean,
): void {
  if (!isObject(instance) || seen.has(instance)) return;
  seen.add(instance);
  const target = proxies.get(instance)?.target;
  for (const need of target && follow(instance, target) ? [target] : (needs.get(instance) ?? []))
    visit(need, seen, order, follow);
  order.push(instance);
}

/** In a cycle the direct dependency counts, and the delayed one does not. */
function closesNoCycle(proxy: object, target: unknown): boolean {
  const reached = new Set();
  visit(target, reached, [], () => true);
  return !reached.has(proxy);
}

export async function disposeAll(instances: Set<Disposable>): Promise<void> {
  const [seen, order] = [new Set(), new Array<Disposable>()];
  for (const instance of instances) visit(instance, seen, order, closesNoCycle);
  const pending = order.filter((instance) => instances.has(instance)).reverse();
  instances.clear();
  const failures: unknown[] = [];
  const lines: string[] = [];
  for (const instance of pending) {
    try {
      await instance.dispose();
    } catch (thrown) {
      failures.push(thrown);
      lines.push(`\n  ${nameOf(instance.constructor)}: ${messageOf(thrown)}`);
    }
  }
  if (failures.length) {
    throw new AggregateError(
      failures,
      `Cannot dispose ${failures.length} of ${pending.length}:${lines.join('')}`,
    );
  }
}
