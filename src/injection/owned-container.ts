import type { Container, Disposable } from './tsyringe';

/** Collects the instances that have to be disposed. */
export interface Tracker {
  add(disposable: Disposable): unknown;
}

/**
 * The property that links a container created by this package to its owner. Every scope creates a container, and setting
 * a property is cheaper than adding an entry to a WeakMap.
 */
export const OWNER = Symbol('owner');

export type OwnedContainer = Container & {
  [OWNER]?: Tracker & { readonly registry: Disposable; readonly isIsolated: boolean };
};

/** Returns whether the container is an isolated scope's, and so has its own instances of its ancestors' singletons. */
export function isIsolated(container: OwnedContainer): boolean {
  return container[OWNER]?.isIsolated === true;
}
