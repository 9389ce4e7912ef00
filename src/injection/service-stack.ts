import { cycleError, type InjectionError } from './injection-error';
import type { Container } from './tsyringe';

interface Step {
  readonly container: Container;
  readonly id: unknown;
  readonly token: unknown;
  /** The instances that the service has received so far, and that affect the order of disposal. */
  dependencies: unknown[] | undefined;
}

/** The services that are being created or inspected, outermost first. Used to detect dependency cycles. */
export class ServiceStack {
  readonly #steps: Step[] = [];

  /** The innermost service. */
  get current(): Step | undefined {
    return this.#steps.at(-1);
  }

  /** Returns a cycle error if the service is already on the stack. `id` is the service's class or registration. */
  cycleAt(container: Container, id: unknown, token: unknown): InjectionError | undefined {
    const start = this.#steps.findIndex((step) => step.id === id && step.container === container);
    return start < 0 ? undefined : cycleError([...this.#steps.slice(start).map((step) => step.token), token]);
  }

  /** Calls `action` with the service pushed on the stack. */
  within<T>(container: Container, id: unknown, token: unknown, action: () => T): T {
    this.#steps.push({ container, id, token, dependencies: undefined });
    try {
      return action();
    } finally {
      this.#steps.pop();
    }
  }
}
