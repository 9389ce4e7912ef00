import { cycle, type InjectionError } from './injection-error';
import type { Container } from './tsyringe';

/** The services that are being made or inspected, outermost first. Meeting one of them again is a cycle. */
export class Trail {
  readonly #steps: { readonly container: Container; readonly id: unknown; readonly token: unknown }[] = [];

  /** The cycle that entering this service would close, if any. `id` is its class or its registration. */
  cycleAt(container: Container, id: unknown, token: unknown): InjectionError | undefined {
    const start = this.#steps.findIndex((step) => step.id === id && step.container === container);
    return start < 0 ? undefined : cycle([...this.#steps.slice(start).map((step) => step.token), token]);
  }

  within<T>(container: Container, id: unknown, token: unknown, action: () => T): T {
    this.#steps.push({ container, id, token });
    try {
      return action();
    } finally {
      this.#steps.pop();
    }
  }
}
