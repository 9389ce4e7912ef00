import type { Class, InstanceOf } from './core/types';
import { assertClass } from './errors/registration-error';
import { declareService } from './lifecycle/declare';
import type { ProvideOptions, TakesServices } from './lifecycle/options';
import { watchForSingleton } from './lifecycle/reserved-classes';
import type { Registry } from './registry';
import { BaseRegistry, centralRegistry } from './registry/base-registry';
import { providedClasses } from './registry/declarations';
import type { InjectList } from './registry/options';

/** Causes a compile error if `T`, the product of `from`, is not an instance of the decorated class `C`. */
type IsBuiltAs<C, T> = unknown extends T
  ? unknown
  : [T] extends [InstanceOf<C>]
    ? unknown
    : { 'from must give an instance of the class': T };

/**
 * Declares the decorated class as a singleton that `registry.start()` creates. Nothing gets the instance until its method
 * `start(signal)` has finished. It is `registry.provide(Class, options)` as a decorator, and replaces `@singleton()`.
 */
export function provide<T = unknown, const D extends InjectList | undefined = undefined>(
  options?: ProvideOptions<T, D> & {
    /** The registry that provides the service. Defaults to the central registry. */
    readonly registry?: Registry | undefined;
  },
): <C extends Class>(target: C & TakesServices<D> & IsBuiltAs<C, T>, context?: unknown) => C {
  return (target) => {
    const { registry = centralRegistry(), ...rest } = options ?? {};
    assertClass(target, 'Cannot apply @provide');
    providedClasses.set(target, rest);
    try {
      declareService(BaseRegistry.scopeOf(registry), target, undefined);
    } catch (thrown) {
      providedClasses.delete(target);
      throw thrown;
    }
    watchForSingleton(target);
    return target;
  };
}
