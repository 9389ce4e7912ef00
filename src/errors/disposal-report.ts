import { isThenable } from '../core/values';
import { messageOf } from './text';

/** Runs disposals, and collects their failures for one `AggregateError`. */
export class DisposalReport {
  #count = 0;
  readonly #failures: { readonly name: string; readonly thrown: unknown }[] = [];

  /** Calls `dispose`. Never throws, and returns a promise that never rejects if the disposal is async. */
  run(name: () => string, dispose: () => unknown): Promise<unknown> | undefined {
    const note = (thrown: unknown): unknown => this.#failures.push({ name: name(), thrown });
    this.#count++;
    try {
      const result = dispose();
      if (isThenable(result)) return Promise.resolve(result).catch(note);
    } catch (thrown) {
      note(thrown);
    }
    return undefined;
  }

  /** Throws the failures that have not been thrown yet, if there are any. */
  throwFailures(): void {
    const failures = this.#failures.splice(0);
    if (!failures.length) return;
    const lines = failures.map(({ name, thrown }) => `\n  ${name}: ${messageOf(thrown)}`);
    throw new AggregateError(
      failures.map(({ thrown }) => thrown),
      `Cannot dispose ${failures.length} of ${this.#count}:${lines.join('')}`,
    );
  }
}
