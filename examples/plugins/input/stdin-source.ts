import type { Source } from '../source';
import type { Target } from '../target';
import type { Limits } from './line-reader';
import type { StandardInput } from './standard-input';

/** Connects standard input to the filters and sinks of one configuration. */
export class StdinSource implements Source {
  constructor(
    private readonly input: StandardInput,
    private readonly to: Target,
    private readonly limits: Limits,
  ) {}

  run(onEnd: () => void): void {
    void this.input.attach(this.to, this.limits).then(onEnd);
  }

  close(): Promise<void> {
    return this.input.detach(this.to);
  }
}
