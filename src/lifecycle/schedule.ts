// Decides when each provided service may be created. Nobody declares an order: each service waits for what it asks for.
import { Failure } from '../engine/outcome';
import type { Issue } from '../errors/build-error';
import { cycleError, injectionIssue } from '../injection/injection-error';
import { early } from '../injection/not-started';
import type { Container, Parameter } from '../injection/tsyringe';
import { BlockerSearch, type Blocker } from './blockers';
import { ProvidedService } from './provided-service';

/** The creation of one provided service. */
export class Job {
  /** The services that the job is waiting for. The parts of a `from` can wait for several at once. */
  readonly blockers = new Set<Blocker>();
  /** The callbacks of the jobs that wait for this job. */
  readonly waiters: (() => void)[] = [];
  issues: readonly Issue[] = [];
  /** Whether the service's own code has been called, and has not finished. */
  isRunning = false;
  hasEnded = false;

  constructor(readonly service: ProvidedService) {}

  /** Lets the waiting jobs go on, whether or not the service has started. */
  end(): void {
    this.hasEnded = true;
    this.blockers.clear();
    for (const wake of this.waiters.splice(0)) wake();
  }
}

/** The jobs of one `start`, and what each waits for. */
export class Schedule {
  readonly jobs: ReadonlyMap<ProvidedService, Job>;
  readonly #search = new BlockerSearch((service, container) => this.#blocks(service, container));

  constructor(
    private readonly container: Container,
    services: readonly ProvidedService[],
    private readonly signal: AbortSignal,
  ) {
    this.jobs = new Map(services.map((service) => [service, new Job(service)]));
  }

  /**
   * Calls `attempt`, which resolves the parameters and never throws, unless a service behind them has yet to start. Returns either the
   * attempt's result or that service. A `useFactory` hides what it needs, so that is learnt only from a failed attempt.
   */
  tryNow(
    container: Container,
    parameters: readonly Parameter[],
    attempt: () => unknown,
  ): { readonly result: unknown } | Blocker {
    const blocker = this.#search.first(container, parameters);
    if (blocker) return blocker;
    const { isWatched } = early;
    early.isWatched = true;
    const result = attempt();
    const { request } = early;
    early.isWatched = isWatched;
    early.request = undefined;
    return request?.provider instanceof ProvidedService &&
      result instanceof Failure &&
      this.#blocks(request.provider, request.container)
      ? { service: request.provider, through: [] }
      : { result };
  }

  /** Resolves to whether the job may go on: the blocker has started, and `start` has not been aborted. */
  async waitFor(job: Job, blocker: Blocker): Promise<boolean> {
    const other = this.jobs.get(blocker.service);
    if (other && !other.hasEnded) {
      const cycle = this.#cycle(job, blocker);
      if (cycle) {
        job.issues = [injectionIssue(job.service.name, cycleError(cycle))];
        return false;
      }
      job.blockers.add(blocker);
      await new Promise<void>((resolve) => other.waiters.push(resolve));
      job.blockers.delete(blocker);
    }
    return !this.signal.aborted && blocker.service.startedIn(this.container) !== undefined;
  }

  /** Returns whether the request is for an instance that this `start` has yet to create. */
  #blocks(service: ProvidedService, container: Container): boolean {
    return (
      this.jobs.has(service) &&
      service.homeFor(container) === this.container &&
      service.startedIn(container) === undefined
    );
  }

  /** Returns the tokens of the cycle that would arise if the job waited for the blocker, or `undefined` if none would. */
  #cycle(job: Job, blocker: Blocker): unknown[] | undefined {
    const { service } = job;
    // Without this shortcut, each service of a long chain would search the whole chain.
    if (!job.waiters.length && blocker.service !== service) return undefined;
    const reachedBy = new Map([[blocker.service, { waiter: service, blocker }]]);
    for (const waiter of reachedBy.keys())
      for (const next of this.jobs.get(waiter)?.blockers ?? [])
        if (!reachedBy.has(next.service)) reachedBy.set(next.service, { waiter, blocker: next });
    const backwards: unknown[] = [];
    for (
      let step = reachedBy.get(service);
      step;
      step = step.waiter === service ? undefined : reachedBy.get(step.waiter)
    )
      backwards.push(step.blocker.service.token, ...[...step.blocker.through].reverse());
    return backwards.length ? [service.token, ...backwards.reverse()] : undefined;
  }
}
