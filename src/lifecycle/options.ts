import type { Key, Schema } from '../core/types';
import type { FunctionOfAnyInput, FunctionOfProduct, InjectList, ServicesOf } from '../registry/options';

/** The options of `provide` and `@provide`. `T` is the type of the service. */
export interface ProvideOptions<T = unknown, D extends InjectList | undefined = InjectList | undefined> {
  /**
   * A token or a factory function, whose product for the input of `start` is the service. Without `from`, the class is
   * constructed with its services, and its method `start(signal)` is awaited. With `from`, the methods `start` and `stop`
   * are not called.
   */
  // `Class<T>` would accept any function, because the compiler gives every function a `prototype` of type `any`.
  readonly from?:
    Key<T, never> | Schema<T> | (abstract new (...args: never) => T) | FunctionOfAnyInput<T> | undefined;
  /** The tsyringe token to inject for each constructor parameter. Needed without `emitDecoratorMetadata`. */
  readonly inject?: D;
  /**
   * Makes the service take no more work, and may be async. `dispose` calls it first, while the registry still builds.
   * The default is the method `stop()` of a class that has no `from`.
   */
  readonly stop?: FunctionOfProduct<NoInfer<T>> | undefined;
  /**
   * Closes the service, and may be async. The default is the option `dispose` of the registration that built the service,
   * or else the service's own `dispose()`, `Symbol.asyncDispose` or `Symbol.dispose`. If `from` gives an instance that
   * already has an owner, such as another service, only that owner closes the instance.
   */
  readonly dispose?: FunctionOfProduct<NoInfer<T>> | undefined;
  /** Removes the container's own registrations of the service, instead of throwing. */
  readonly replace?: boolean | undefined;
}

/** Causes a compile error if the services of the `inject` list `D` do not fit the constructor. */
export type TakesServices<D> = D extends InjectList
  ? number extends D['length']
    ? unknown
    : new (...services: ServicesOf<D>) => unknown
  : unknown;
