// Creates a provided service that has a `from`, in an async build of its own.
import type { Token } from '../core/types';
import { abortable, type AsyncBuild } from '../engine/async/async-build';
import type { Gate } from '../engine/build';
import { contextFor, start } from '../engine/context';
import { concurrencyOf } from '../engine/options';
import { Aborted, Failure, Pending, Unclaimed, whenSettled } from '../engine/outcome';
import { BuildProducts, type Share } from '../engine/ownership/build-products';
import type { BuildScope } from '../engine/plan';
import { isInputIssue, type Issue } from '../errors/build-error';
import { parametersOf } from '../injection/parameters';
import type { Container, Parameter } from '../injection/tsyringe';
import { instancesBehind } from '../injection/unlisted';
import type { FactoryOptions } from '../registry/options';
import { deferred, type Startup } from './creation';
import type { Job } from './schedule';

type Build = AsyncBuild<BuildScope>;

/** Resolves once the build has ended and its root token has settled. After an abort, the token may settle much later. */
export async function buildService(job: Job, from: Token, startup: Startup): Promise<void> {
  const { service } = job;
  const { scope, input, signal } = startup;
  const dependencies: unknown[] = [];
  const [ended, settled] = [deferred(), deferred()];
  /** What the root token gave, even if the build failed or was aborted. */
  let product: unknown;

  const build: Build = abortable(scope, signal, concurrencyOf({}), (outcome) => {
    if (outcome instanceof Failure) {
      const { issues } = build.explain(outcome, from);
      job.issues = [...job.issues, ...issues.map((each) => withServiceName(each, service.name))];
    } else {
      const own = shareOf(outcome, products)?.owned;
      const owned = products.handOver(products.all);
      const disposer = owned.find((each) => each === own);
      const parts = owned.filter((each) => each !== own);
      startup.receive({ service, instance: outcome, hasStarted: true, disposer, parts, dependencies });
    }
    ended.resolve();
  });
  // A wrapper records which product it wraps only if the build already has this record.
  const products = (build.products = new BuildProducts(scope.ownership, build));
  build.gate = gateFor(job, build, startup, dependencies);

  job.isRunning = true;
  const context = contextFor(build, from, input);
  const onSettled = (outcome: unknown): unknown => {
    if (outcome instanceof Unclaimed) product = outcome.product;
    else if (!(outcome instanceof Failure)) product = outcome;
    settled.resolve();
    return outcome === undefined || outcome === null
      ? context.fail('FACTORY_FAILED', `from gave ${String(outcome)}. Return the service`)
      : outcome;
  };
  build.end(whenSettled(start(context), onSettled));
  await Promise.all([ended.promise, settled.promise]);

  // A build that has failed closes only the products in which it has a share.
  if (build.stopped && product !== undefined && product !== null && !shareOf(product, products))
    startup.receive({ service, instance: product, hasStarted: signal.aborted, dependencies });
}

/** Puts the service's name before an issue's message, unless the issue's path says where the input is wrong. */
export function withServiceName(found: Issue, name: string): Issue {
  return isInputIssue(found) ? found : { ...found, message: `cannot start ${name}: ${found.message}` };
}

/** Returns the build's share of a product, or of the product that it wraps. */
function shareOf(product: unknown, products: BuildProducts): Share | undefined {
  return (
    products.wrapped?.get(product) ?? products.all.filter(({ owned }) => owned.product === product).at(-1)
  );
}

/** @param dependencies Collects the services that the build's parts receive. */
function gateFor(job: Job, build: Build, { scope, schedule }: Startup, dependencies: unknown[]): Gate {
  const pass = (container: Container, parameters: readonly Parameter[], attempt: () => unknown): unknown => {
    const tried = schedule.tryNow(container, parameters, attempt);
    if ('result' in tried) {
      dependencies.push(...instancesBehind(parameters, container));
      return tried.result;
    }
    // A failed dependency has an issue of its own, so this build stops with none.
    const giveUp = (): Failure => {
      const failure = new Aborted(new Error(`${tried.service.name} did not start`));
      return build.ended ? failure : build.stop(failure);
    };
    const resume = new Pending();
    void schedule.waitFor(job, tried).then((mayGoOn) => {
      if (!mayGoOn) resume.settle(giveUp());
      else
        build.defer(() => pass(container, parameters, attempt)).listener = (outcome) => {
          resume.settle(outcome);
        };
    });
    return resume;
  };
  return {
    beforeService: (token, multiple, attempt) =>
      pass(scope.injector.container, [{ token, multiple }], attempt),
    beforeFactory: (token, type, options: FactoryOptions, attempt) =>
      pass(
        scope.factoryOwner(token, options).injector.container,
        parametersOf(type, options.inject),
        attempt,
      ),
  };
}
