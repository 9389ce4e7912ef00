import { isClass } from '../core/inspect';
import type { Class } from '../core/types';
import { MAX_ISSUES } from '../errors/build-error';
import { InjectionError, asyncProviderError, parameterError } from './injection-error';
import { parametersOf, parametersOfService } from './parameters';
import { matchesFor, type Match, type Requester } from './provisions';
import { ServiceStack } from './service-stack';
import type { Container, Parameter } from './tsyringe';

/**
 * A callback that receives a problem with a dependency. Each constructor in the dependency chain wraps the callback to
 * prefix the message, as in "parameter 1 (db) of UserService: …".
 */
type Report = (problem: InjectionError) => void;

/**
 * Walks the same dependencies as a `Resolution` and reports each one that cannot be resolved, without creating any
 * instance. Visits each service once, however many dependents it has. Cannot look inside a `useFactory` or predict that
 * a constructor will throw.
 */
export class Inspection {
  readonly #entered = new Map<Container, Set<unknown>>();
  readonly #stack = new ServiceStack();
  /**
   * The postponed inspections of services that are injected with `delay()`. They run after the main walk, when `#stack`
   * is empty. A cycle through `delay()` is legal, and would otherwise be reported as an error.
   */
  #delayed: (() => void)[] = [];
  /** The unresolvable tokens that have already been reported for the current factory or service. */
  #reportedTokens = new Set<unknown>();

  constructor(private readonly requester: Requester) {}

  problemsOfFactory(
    container: Container,
    type: Class,
    inject: readonly unknown[] | undefined,
  ): InjectionError[] {
    return this.#collect((report) => {
      this.#class(container, inject ? [type] : type, type, parametersOf(type, inject), report);
    });
  }

  problemsOfService(container: Container, parameter: Parameter): InjectionError[] {
    return this.#collect((report) => {
      this.#parameter(container, parameter, report);
    });
  }

  #collect(walk: (report: Report) => void): InjectionError[] {
    const problems: InjectionError[] = [];
    this.#reportedTokens = new Set();
    this.#delayed = [];
    walk((problem) => problems.length < MAX_ISSUES && problems.push(problem));
    for (const next of this.#delayed) next();
    return problems;
  }

  #class(
    container: Container,
    id: unknown,
    type: Class,
    parameters: readonly Parameter[],
    report: Report,
  ): void {
    this.#enter(container, id, type, report, () => {
      parameters.forEach((parameter, index) => {
        const inParameter: Report = (problem) => {
          report(parameterError(type, index, parameter.token, problem));
        };
        this.#parameter(container, parameter, inParameter);
        if (parameter.transform) this.#parameter(container, { token: parameter.transform }, inParameter);
      });
    });
  }

  #parameter(container: Container, parameter: Parameter, report: Report): void {
    const { token } = parameter;
    const injected = !parameter.transform;
    let matches: Match[] = [];
    try {
      matches = matchesFor(container, parameter, this.requester);
    } catch (thrown) {
      if (!(thrown instanceof InjectionError)) throw thrown;
      if (!this.#reportedTokens.has(token)) report(thrown);
      // Remember the token, so that a missing registration is reported only once. `undefined` and `Object` are not real
      // tokens: they mean that a parameter's service is not declared, and each such parameter needs its own fix.
      if (token !== undefined && token !== Object) this.#reportedTokens.add(token);
    }
    for (const { provision, service, owner = container } of matches) {
      if (service?.instance !== undefined) continue;
      if (provision.kind === 'class') {
        const { type } = provision;
        this.#class(owner, type, type, parametersOfService(type, !!service), report);
      } else if (provision.kind === 'factory') {
        const async = provision.factory.constructor.name === 'AsyncFunction';
        if (async && injected && isClass(token) && token !== Promise) report(asyncProviderError(token));
      } else if (provision.kind === 'delayed') {
        this.#delayed.push(() => {
          this.#parameter(owner, { token: provision.delayed.wrap() }, report);
        });
      } else if (provision.kind === 'alias') {
        this.#enter(owner, service, token, report, () => {
          this.#parameter(owner, { token: provision.token }, report);
        });
      }
    }
  }

  #enter(container: Container, id: unknown, token: unknown, report: Report, walk: () => void): void {
    const entered = this.#entered.get(container) ?? new Set();
    if (entered.has(id)) {
      const problem = this.#stack.cycleAt(container, id, token);
      if (problem) report(problem);
    } else {
      this.#entered.set(container, entered.add(id));
      this.#stack.within(container, id, token, walk);
    }
  }
}
