import type { Closable } from '../engine/ownership/closer';
import type { Scope } from '../registry/scope';
import type { ProvidedService } from './provided-service';
import type { Schedule } from './schedule';

/** What the creation of a service needs of its `start`. */
export interface Startup {
  readonly scope: Scope;
  readonly input: unknown;
  readonly schedule: Schedule;
  /** Aborts when the user's signal does, or when the registry is disposed. */
  readonly signal: AbortSignal;
  /** Takes over an instance. A creation calls this at most once, and at once when the instance is ready. */
  receive(arrival: Arrival): void;
}

/** An instance that `start` has created, and has to close. */
export interface Arrival {
  readonly service: ProvidedService;
  readonly instance: unknown;
  /** `false` if the instance exists, but its `start` method or its build has failed. */
  readonly hasStarted: boolean;
  /** The disposer of the registration that built the instance, if it has one. */
  readonly disposer?: Closable | undefined;
  /** The products that were built inside the instance, oldest first. */
  readonly parts?: readonly Closable[];
  /** The services that the instance's build has used. The resolver records those of a constructor itself. */
  readonly dependencies?: readonly unknown[];
}

export function deferred(): { readonly promise: Promise<void>; readonly resolve: () => void } {
  let resolve = (): void => undefined;
  const promise = new Promise<void>((settle) => (resolve = settle));
  return { promise, resolve };
}
