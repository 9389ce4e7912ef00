// Implements `registry.start`. `ApplicationStart.run` has its three steps: check, create, and clean up after a failure.
import { onAbort } from '../engine/async/abort';
import { BuildError, type Issue, type Issues } from '../errors/build-error';
import { issue, issuesOf } from '../errors/issues';
import { DISPOSED } from '../errors/messages';
import { messageOf } from '../errors/text';
import type { Scope } from '../registry/scope';
import { buildService } from './build-service';
import { inputIssues } from './check-services';
import { constructService } from './construct-service';
import { deferred, type Arrival, type Startup } from './creation';
import { providedServicesOf, singletonIssues } from './declare';
import { Receiver } from './receiver';
import { Schedule, type Job } from './schedule';

/** What the calls of `start` on one scope share. */
interface History {
  /** Resolves when the earlier calls have ended, and none of their services is still starting. */
  idle: Promise<unknown>;
  /** The number of calls that have not become idle. */
  calls: number;
  /** Whether a call has succeeded. A later failure then leaves the registry open. */
  isRunning: boolean;
}

const histories = new WeakMap<Scope, History>();

export function startServices(scope: Scope, input: unknown, signal: AbortSignal | undefined): Promise<void> {
  const history = histories.get(scope) ?? { idle: Promise.resolve(), calls: 0, isRunning: false };
  histories.set(scope, history);
  return new Promise((resolve, reject) => {
    const start = new ApplicationStart(scope, input, history, reject);
    history.calls++;
    const unwatch =
      signal &&
      onAbort(signal, () => {
        start.abort(signal.reason);
      });
    history.idle = history.idle
      .then(() => start.run(unwatch))
      .then(resolve, reject)
      .finally(() => {
        history.calls--;
        unwatch?.();
      });
  });
}

class ApplicationStart implements Startup {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;
  schedule: Schedule;
  readonly #receiver: Receiver;
  /** The promise of each job that has begun. It resolves when the job's code has finished. */
  readonly #work = new Map<Job, Promise<void>>();
  readonly #disposals: Promise<void>[] = [];
  /** Whether the scope still takes an arriving service into its order of disposal. */
  #adopts = true;
  #hasTurn = false;

  constructor(
    readonly scope: Scope,
    readonly input: unknown,
    private readonly history: History,
    private readonly reject: (error: BuildError) => void,
  ) {
    this.schedule = new Schedule(scope.injector.container, [], this.signal);
    this.#receiver = new Receiver(scope);
  }

  /** @param onSuccess Called at the moment from which the user's signal must have no effect. */
  async run(onSuccess: (() => void) | undefined): Promise<void> {
    const { scope, signal, history } = this;
    const { ownership, injector } = scope;
    if (this.#isAborted()) return;
    if (scope.disposed || ownership.isClosing) throw this.#error([issue('DISPOSED', DISPOSED)]);
    this.#hasTurn = true;
    const services = providedServicesOf(scope).filter(
      (service) =>
        (service.scope === scope ||
          (injector.isIsolated && service.scope.injector.container !== injector.container)) &&
        service.startedIn(injector.container) === undefined,
    );
    ownership.interruptStart = () => this.#interrupt();
    ownership.link();
    // Any number of services may listen to the signal, and `onAbort` lifts Node's limit on that number.
    const restoreLimit = onAbort(signal, () => undefined);
    try {
      const issues = [...singletonIssues(scope), ...(await inputIssues(scope, services, this.input, signal))];
      if (issues.length) throw this.#error(issues);

      this.schedule = new Schedule(injector.container, services, signal);
      for (const job of this.schedule.jobs.values()) if (!this.#isAborted()) void this.#begin(job);
      await Promise.all(this.#work.values());
    } finally {
      ownership.interruptStart = undefined;
      restoreLimit();
    }
    if (this.#isAborted()) return;

    const failures = this.#failures();
    if (failures.length) {
      await (history.isRunning ? Promise.all(this.#disposals) : ownership.close(undefined));
      throw this.#error(failures);
    }
    history.isRunning = true;
    onSuccess?.();
  }

  receive(arrival: Arrival): void {
    if (arrival.hasStarted && this.#adopts) this.#receiver.adopt(arrival);
    else this.#disposals.push(Promise.resolve(this.#receiver.discard(arrival)));
  }

  /** Ends the call at once, because the user's signal has aborted. A service may ignore the signal, so nothing waits. */
  abort(cause: unknown): void {
    if (this.#isAborted()) return;
    const { ownership } = this.scope;
    const aborted = (what: string): Issue =>
      issue('FACTORY_FAILED', `${what} when start was aborted: ${messageOf(cause)}`, { cause });
    const starting = this.#running().filter(([job]) => !job.blockers.size);
    const issues = [
      ...this.#failures(),
      ...starting.map(([job]) => aborted(`${job.service.name} was still starting`)),
    ];
    this.#adopts = false;
    for (const [job, work] of this.#running()) void work.then(ownership.addTask(job.service.name));
    this.#halt(issues.length ? issues : [aborted('no service was starting')], cause);
    // A call that is still waiting for another call leaves the registry to that call.
    if (!this.#hasTurn && this.history.calls > 1) return;
    ownership.interruptStart = undefined;
    if (!this.history.isRunning) void ownership.close(undefined);
  }

  /** Ends the call, because the registry is being disposed. Resolves once the services that are starting have arrived. */
  async #interrupt(): Promise<void> {
    const issues = [...this.#failures(), issue('DISPOSED', 'the registry was disposed during start')];
    this.#halt(issues, new BuildError('Cannot start', [issue('DISPOSED', DISPOSED)]));
    const { closer } = this.scope.ownership;
    await Promise.all(
      this.#running().map(([job, work]) => closer.wait(`the start of ${job.service.name}`, work)),
    );
    this.#adopts = false;
  }

  #halt(issues: readonly Issue[], reason: unknown): void {
    this.reject(this.#error(issues));
    this.#controller.abort(reason);
    for (const job of this.schedule.jobs.values()) job.end();
  }

  async #begin(job: Job): Promise<void> {
    // Record the work first, because a constructor may abort the signal or call `dispose`.
    const { promise, resolve } = deferred();
    this.#work.set(job, promise);
    const { from } = job.service;
    try {
      await (from ? buildService(job, from, this) : constructService(job, this));
    } catch (thrown) {
      // Reading a constructor's parameters or an instance's methods can run user code, and can overflow the stack.
      job.issues = issuesOf(thrown, `starting ${job.service.name}`);
    }
    job.isRunning = false;
    job.end();
    resolve();
  }

  #isAborted(): boolean {
    return this.signal.aborted;
  }

  #running(): [Job, Promise<void>][] {
    return [...this.#work].filter(([job]) => job.isRunning);
  }

  #failures(): Issue[] {
    return [...this.schedule.jobs.values()].flatMap(({ issues }) => issues);
  }

  #error(issues: readonly Issue[]): BuildError {
    return BuildError.noteInput(new BuildError('Cannot start', issues as Issues), this.input);
  }
}
