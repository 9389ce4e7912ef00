// A service must be disposed before the services that it depends on. Dependencies are normally created first, so
// reverse order of creation is enough. The exception is tsyringe's `delay()`, which injects a proxy and creates the
// real dependency later, on first use. To order that case too, this module records the dependencies of each instance.
import { cached } from '../core/cached';
import { nameOf } from '../core/inspect';
import { propertyOf } from '../core/values';
import { DisposalReport } from '../errors/disposal-report';
import type { Disposable } from './tsyringe';

/**
 * The services that were injected into each instance. Only those that affect the order of disposal are listed:
 * disposable services, `delay()` proxies, and services that depend on either.
 */
const depsOf = new WeakMap<object, unknown[]>();
/** The service that each `delay()` proxy has resolved to. `target` is unset until the proxy is first used. */
const proxies = new WeakMap<object, { target?: unknown }>();
/** The services injected so far into the instance that is being created. */
let currentDeps: unknown[] | undefined;

/**
 * Stands in for an instance that has only `Symbol.asyncDispose` or `Symbol.dispose`. tsyringe's own
 * `container.dispose()` calls `dispose()` on each member of a container's set, so the instance cannot be a member itself.
 */
class SymbolDisposer implements Disposable {
  constructor(
    readonly instance: unknown,
    private readonly method: () => unknown,
  ) {}

  dispose(): unknown {
    return this.method.call(this.instance);
  }
}

const symbolDisposers = new WeakMap<object, SymbolDisposer>();

/** Adds a new instance to the set of instances to dispose, if the instance is disposable. */
export function trackIfDisposable(instance: object, tracked: Set<Disposable>): void {
  const disposable = disposableFor(instance);
  if (!disposable) return;
  tracked.add(disposable);
  if (!depsOf.has(instance)) depsOf.set(instance, []);
}

function disposableFor(instance: object): Disposable | undefined {
  // tsyringe's rule is that `dispose` counts only if it has no parameters.
  const dispose = propertyOf(instance, 'dispose');
  if (typeof dispose === 'function' && dispose.length === 0) return instance as Disposable;
  const method = propertyOf(instance, Symbol.asyncDispose) ?? propertyOf(instance, Symbol.dispose);
  if (typeof method !== 'function') return undefined;
  return cached(symbolDisposers, instance, () => new SymbolDisposer(instance, method as () => unknown));
}

/**
 * Calls `make` and returns its result. Services passed to `noteDependency` during the call are recorded as the result's
 * dependencies.
 */
export function recordDependencies(make: () => unknown): unknown {
  const outer = currentDeps;
  const own: unknown[] = (currentDeps = []);
  try {
    const instance = make();
    // Keep the first list that was recorded for an instance. A `useFactory` may return the same long-lived object to
    // every scope, and that object must not collect the services of each scope.
    if (own.length && isObject(instance) && !own.includes(instance) && !depsOf.get(instance)?.length)
      depsOf.set(instance, own);
    return instance;
  } finally {
    currentDeps = outer;
  }
}

export function noteDependency(service: unknown): void {
  if (isObject(service) && (depsOf.has(service) || proxies.has(service))) currentDeps?.push(service);
}

export function noteProxy(proxy: unknown, link: { target?: unknown }): void {
  if (isObject(proxy)) proxies.set(proxy, link);
}

function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

/**
 * Appends the dependencies of `instance` to `order`, recursively, and then `instance` itself. The target of a `delay()`
 * proxy is included only if `follow` returns true.
 */
function addInDependencyOrder(
  instance: unknown,
  seen: Set<unknown>,
  order: unknown[],
  follow: (proxy: object, target: unknown) => boolean,
): void {
  if (!isObject(instance) || seen.has(instance)) return;
  seen.add(instance);
  const target = proxies.get(instance)?.target;
  for (const dependency of target && follow(instance, target) ? [target] : (depsOf.get(instance) ?? []))
    addInDependencyOrder(dependency, seen, order, follow);
  order.push(instance);
}

/**
 * Returns whether the target of a `delay()` proxy can be treated as an ordinary dependency. It cannot if the target
 * depends on the proxy in turn. For example, if A injects `delay(() => B)` and B injects A directly, the delayed
 * dependency is ignored, and B is disposed before A.
 */
function closesNoCycle(proxy: object, target: unknown): boolean {
  const reached = new Set();
  addInDependencyOrder(target, reached, [], () => true);
  return !reached.has(proxy);
}

/**
 * Disposes the instances, dependents first, and empties the set. Continues after a failure, and finally rejects with an
 * `AggregateError` of all the failures.
 */
export async function disposeAll(instances: Set<Disposable>, report = new DisposalReport()): Promise<void> {
  const byInstance = new Map(
    Array.from(instances, (each) => [each instanceof SymbolDisposer ? each.instance : each, each]),
  );
  instances.clear();
  const [seen, order] = [new Set(), new Array<unknown>()];
  for (const instance of byInstance.keys()) addInDependencyOrder(instance, seen, order, closesNoCycle);
  const pending = order.filter((instance) => byInstance.has(instance)).reverse();
  for (const instance of pending)
    await report.run(
      () => nameOf(propertyOf(instance, 'constructor')),
      () => byInstance.get(instance)?.dispose(),
    );
  report.throwFailures();
}
