// Finds the disposer of a service, and the order in which services are closed.
//
// A service must be disposed before the services that it depends on. Dependencies are normally created first, so
// reverse order of creation is enough. There are two exceptions, for which each instance's dependencies are recorded.
// tsyringe's `delay()` injects a proxy and creates the real dependency on first use. And tsyringe's own resolver lists
// only the instances that have a `dispose` method, so the age of any other instance is not known.
import { cached } from '../core/cached';
import { nameOf } from '../core/inspect';
import { isReference, propertyOf } from '../core/values';
import type { Closable } from '../engine/ownership/closer';
import type { Disposable } from './tsyringe';

/** What is known about an instance that affects the order of disposal. */
interface InstanceRecord {
  /** The injected instances that have a record too. For a `delay()` proxy, that is its target once it has been used. */
  dependencies: readonly unknown[];
  isProxy?: true;
  /** Set for an instance that a scope has to dispose, or has disposed. */
  state?: 'open' | 'closed';
}

const records = new WeakMap<object, InstanceRecord>();

export function recordOf(instance: object): InstanceRecord {
  return cached(records, instance, (): InstanceRecord => ({ dependencies: [] }));
}

export function findRecord(instance: unknown): InstanceRecord | undefined {
  return records.get(instance as object);
}

/**
 * Stands in a container's set of disposables for an instance that is not closed by its own `dispose()`, which is the
 * method that tsyringe calls on each member of that set.
 */
export class ServiceDisposer implements Closable {
  constructor(
    readonly instance: unknown,
    readonly name: string,
    readonly dispose: () => unknown,
  ) {}
}

/** Returns what closes an instance, or `undefined` if the instance has no method for that. */
export function disposableFor(instance: unknown): Disposable | undefined {
  // tsyringe's rule is that `dispose` counts only if it has no parameters.
  const dispose = propertyOf(instance, 'dispose');
  if (typeof dispose === 'function' && dispose.length === 0) return instance as Disposable;
  const method = propertyOf(instance, Symbol.asyncDispose) ?? propertyOf(instance, Symbol.dispose);
  if (typeof method !== 'function') return undefined;
  return new ServiceDisposer(instance, classNameOf(instance), () => Reflect.apply(method, instance, []));
}

export function instanceOf(disposable: Disposable): unknown {
  // A primitive has no identity, so its disposer takes its place.
  return disposable instanceof ServiceDisposer && isReference(disposable.instance)
    ? disposable.instance
    : disposable;
}

function classNameOf(instance: unknown): string {
  return nameOf(propertyOf(instance, 'constructor'));
}

/** Closes an instance by its own `dispose()`. The name is found on demand, because only a failure needs the name. */
class OwnDisposer implements Closable {
  constructor(private readonly instance: Disposable) {}

  get name(): string {
    return classNameOf(this.instance);
  }

  dispose(): unknown {
    return this.instance.dispose();
  }
}

/** Empties a set of disposables, and returns its members in the order in which to close them: dependents first. */
export function takeInClosingOrder(disposables: Set<Disposable>): Closable[] {
  // A request's scope often has a single member, which needs no sorting.
  const members = disposables.size > 1 ? dependentsFirst(disposables) : [...disposables];
  disposables.clear();
  return members.map((member) => {
    recordOf(instanceOf(member) as object).state = 'closed';
    return member instanceof ServiceDisposer ? member : new OwnDisposer(member);
  });
}

function dependentsFirst(disposables: Iterable<Disposable>): Disposable[] {
  const byInstance = new Map<unknown, Disposable>();
  for (const each of disposables) byInstance.set(instanceOf(each), each);
  return inDependencyOrder(byInstance.keys(), closesNoCycle)
    .map((instance) => byInstance.get(instance))
    .filter((each) => each !== undefined)
    .reverse();
}

/**
 * Returns the instances and all their dependencies, each after its own dependencies. The target of a `delay()` proxy is
 * included only if `follows` accepts the proxy. It uses a stack of its own, because a chain of services may be long.
 */
export function inDependencyOrder(
  instances: Iterable<unknown>,
  follows: (proxy: unknown) => boolean = () => true,
): unknown[] {
  const [seen, order] = [new Set(), new Array<unknown>()];
  const path = [{ instance: undefined as unknown, next: instances[Symbol.iterator]() }];
  for (let step = path.at(-1); step; step = path.at(-1)) {
    const next = step.next.next();
    if (next.done) {
      path.pop();
      if (path.length) order.push(step.instance);
    } else if (!seen.has(next.value)) {
      const instance = next.value;
      seen.add(instance);
      const record = findRecord(instance);
      const dependencies = record && (!record.isProxy || follows(instance)) ? record.dependencies : [];
      path.push({ instance, next: dependencies.values() });
    }
  }
  return order;
}

/**
 * Returns whether the target of a `delay()` proxy can be treated as an ordinary dependency. It cannot if the target
 * depends on the proxy in turn. For example, if A injects `delay(() => B)` and B injects A directly, the delayed
 * dependency is ignored, and B is disposed before A.
 */
function closesNoCycle(proxy: unknown): boolean {
  return !inDependencyOrder(findRecord(proxy)?.dependencies ?? []).includes(proxy);
}
