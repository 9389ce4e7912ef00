import type { Issue } from '../errors/build-error';
import { faultOf, faultOfAll, MAX_ISSUES, type Fault } from '../errors/fault';
import { isThenable, provenByToken } from '../tokens/casts';
import { Link, type MakePart, type Plan, type Runner } from '../tokens/plan';
import type { At, OutputOf, Token } from '../tokens/types';
import { checked, handled, tooDeep } from './host';
import type { Job } from './job';
import { SyncRunner } from './sync-runner';

interface Step {
  readonly parent: Step | undefined;
  readonly token: unknown;
  readonly input: unknown;
  readonly at: At | undefined;
}

/** One part of an async build. Parts interleave, so each has a runner of its own that knows where it is. */
export class AsyncRunner implements Runner {
  readonly signal: AbortSignal | undefined;
  readonly #job: Job;
  readonly #depth: number;
  readonly #step: Step | undefined;

  constructor(job: Job, depth: number, step?: Step) {
    this.signal = job.signal;
    this.#job = job;
    this.#depth = depth;
    this.#step = step;
  }

  build<K extends Token>(token: K, input: unknown, at?: At): OutputOf<K> {
    this.#job.throwIfStopped();
    try {
      return provenByToken(
        new SyncRunner(this.#job.scope, this.#depth + 1, this.signal).start(token, input, at),
      );
    } catch (thrown) {
      this.#failure(thrown, undefined, undefined);
      throw thrown;
    }
  }

  buildAsync<K extends Token>(token: K, input: unknown, at?: At): Promise<OutputOf<K>> {
    // A factory may start two parts and fail on the first before it awaits the second.
    return provenByToken(handled(this.#part(token, input, at)));
  }

  async #part(token: unknown, input: unknown, at: At | undefined): Promise<unknown> {
    try {
      return await this.nest(new Link(token), input, at);
    } catch (thrown) {
      this.#job.throwIfStopped();
      throw faultOf(thrown).toError(token);
    }
  }

  nest(link: Link, input: unknown, at?: At): unknown {
    const { token } = link;
    const depth = this.#depth + 1;
    const start = (): unknown => {
      let plan: Plan;
      try {
        this.#job.throwIfStopped();
        if (
          depth > this.#job.scope.maxDepth ||
          (this.#job.throttle.crowded && this.#isInside(token, input))
        ) {
          throw tooDeep(this.#job.scope);
        }
        plan = this.#job.scope.planAt(link);
      } catch (thrown) {
        throw this.#failure(thrown, undefined, at);
      }
      return this.#attempt(plan, depth, { parent: this.#step, token, input, at });
    };
    // Now and then a part starts on a fresh stack, so that deep input cannot exhaust it.
    return this.#job.throttle.admit(depth, depth % 64 ? start : () => Promise.resolve().then(start));
  }

  run(link: Link, input: unknown): unknown {
    return this.call(this.#job.scope.planAt(link), input);
  }

  call(plan: Plan, input: unknown, at?: At): unknown {
    this.#job.throwIfStopped();
    return this.#attempt(plan, this.#depth, { parent: this.#step, token: plan, input, at });
  }

  async gather<P, S>(
    parts: readonly P[],
    make: MakePart<P, S>,
    shared: S,
    limited: boolean,
  ): Promise<unknown[]> {
    const values = new Array<unknown>(parts.length);
    const issuesAt: (readonly Issue[])[] = [];
    let [next, issues] = [0, 0];
    const more = (): boolean => next < values.length && issues < MAX_ISSUES;
    const work = async (): Promise<void> => {
      while (more()) {
        const index = next++;
        try {
          const value = make(this, provenByToken(parts[index]), shared, index);
          values[index] = isThenable(value) ? await value : value;
        } catch (thrown) {
          // After a stop the other workers need not start, and the job has already been rejected.
          if (this.#job.stopped) next = Infinity;
          else issues += (issuesAt[index] = faultOf(thrown).issues).length;
        }
      }
    };
    const workers: Promise<void>[] = [];
    while (more() && !(limited && workers.length >= this.#job.concurrency)) workers.push(work());
    await Promise.all(workers);
    this.#job.throwIfStopped();
    // Parts start in order, so the first issues by index are those that a sync build would have met.
    const failure = faultOfAll(issuesAt.flat());
    if (failure) throw failure;
    return values;
  }

  #attempt(plan: Plan, depth: number, step: Step): unknown {
    const { input, at } = step;
    try {
      const value = plan.factory.build(input, new AsyncRunner(this.#job, depth, step));
      if (!isThenable(value)) return checked(value, plan);
      return Promise.resolve(value)
        .then((product) => checked(product, plan))
        .catch((thrown: unknown) => {
          throw this.#failure(thrown, plan, at);
        });
    } catch (thrown) {
      throw this.#failure(thrown, plan, at);
    }
  }

  /** A fatal fault does not wait to be passed up: it takes its path from the steps, and stops the job. */
  #failure(thrown: unknown, plan: Plan | undefined, at: At | undefined): Fault {
    this.#job.throwIfStopped();
    const failure = faultOf(thrown, plan?.label).under(at);
    if (failure.fatal) {
      const steps: At[] = [];
      for (let step = this.#step; step; step = step.parent) steps.push(step.at ?? []);
      this.#job.stop(failure.under(steps.reverse().flat()));
    }
    return failure;
  }

  /** In a crowd, a part that is inside its own build is taken for a cycle, which spares the rest of the way. */
  #isInside(token: unknown, input: unknown): boolean {
    let step = this.#step;
    while (step && !(step.token === token && step.input === input)) step = step.parent;
    return step !== undefined;
  }
}
