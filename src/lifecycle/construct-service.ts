import type { Class } from '../core/types';
import { propertyOf } from '../core/values';
import { Failure } from '../engine/outcome';
import { issue } from '../errors/issues';
import { messageOf } from '../errors/text';
import { injectionIssue } from '../injection/injection-error';
import { Resolution } from '../injection/resolution';
import type { Startup } from './creation';
import type { Job } from './schedule';

/** Creates a provided service that has no `from`: constructs the class, and awaits its method `start`. */
export async function constructService(job: Job, startup: Startup): Promise<void> {
  const { service } = job;
  const { scope, schedule, signal } = startup;
  const { injector } = scope;
  const { parameters } = service;
  const construct = (): unknown => {
    try {
      const resolution = new Resolution(injector.container, scope.requester, injector, injector.registry);
      return resolution.construct(service.token as Class, parameters, null);
    } catch (thrown) {
      return new Failure([injectionIssue(service.name, thrown)]);
    }
  };

  let attempt;
  while (!('result' in (attempt = schedule.tryNow(injector.container, parameters, construct))))
    if (!(await schedule.waitFor(job, attempt))) return;
  const instance = attempt.result;
  if (instance instanceof Failure) {
    job.issues = instance.issues;
    return;
  }

  job.isRunning = true;
  try {
    const start = propertyOf(instance, 'start');
    if (typeof start === 'function') await Reflect.apply(start, instance, [signal]);
  } catch (cause) {
    job.issues = [issue('FACTORY_FAILED', `cannot start ${service.name}: ${messageOf(cause)}`, { cause })];
  }
  startup.receive({ service, instance, hasStarted: !job.issues.length });
}
