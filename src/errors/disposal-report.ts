import { MAX_ISSUES } from './build-error';
import { messageOf } from './text';

/** Collects the failures of disposals for one `AggregateError`. It keeps the first 100, and counts the others. */
export class DisposalReport {
  /** The number of disposals, including those that succeeded. */
  total = 0;
  #failed = 0;
  readonly #failures: { readonly name: string; readonly thrown: unknown }[] = [];

  addFailure(name: string, thrown: unknown): void {
    if (this.#failed++ < MAX_ISSUES) this.#failures.push({ name, thrown });
  }

  addReport(other: DisposalReport): void {
    for (const { name, thrown } of other.#failures) this.addFailure(name, thrown);
    this.#failed += other.#failed - other.#failures.length;
    this.total += other.total;
  }

  throwFailures(): void {
    const [failures, failed] = [this.#failures, this.#failed];
    if (!failed) return;
    const lines = failures.map(({ name, thrown }) => {
      const message = messageOf(thrown);
      return `\n  ${message.startsWith(`${name} did not finish`) ? '' : `${name}: `}${message}`;
    });
    if (failed > failures.length) lines.push(`\n  and ${failed - failures.length} more`);
    throw new AggregateError(
      failures.map(({ thrown }) => thrown),
      `Cannot dispose ${failed} of ${Math.max(failed, this.total)}:${lines.join('')}`,
    );
  }
}
