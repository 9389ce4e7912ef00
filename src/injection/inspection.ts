import { isClass } from '../core/inspect';
import type { Class } from '../core/types';
import { MAX_ISSUES } from '../errors/build-error';
import { failedParameter, InjectionError, promised } from './injection-error';
import { parametersOf, parametersOfService } from './parameters';
import { matchesFor, type Asker, type Match } from './provisions';
import { Trail } from './trail';
import type { Container, Parameter } from './tsyringe';

/** Takes a problem. On its way out, each constructor puts its parameter in front of the message. */
type Report = (problem: InjectionError) => void;

/**
 * Follows the way that a `Resolution` would take and reports every dead end, but makes nothing. It enters each
 * service once, however many need it. It cannot see into a `useFactory`, or foresee that a constructor throws.
 */
export class Inspection {
  readonly #entered = new Map<Container, Set<unknown>>();
  readonly #trail = new Trail();
  /** What `delay()` leads to is inspected afterwards, since a way back from there is no cycle. */
  #delayed: (() => void)[] = [];
  /** The tokens that lead nowhere, and have been reported for the present factory. */
  #deadEnds = new Set<unknown>();

  constructor(private readonly asker: Asker) {}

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
    this.#deadEnds = new Set();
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
          report(failedParameter(type, index, parameter.token, problem));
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
      matches = matchesFor(container, parameter, this.asker);
    } catch (thrown) {
      if (!(thrown instanceof InjectionError)) throw thrown;
      if (!this.#deadEnds.has(token)) report(thrown);
      // An undeclared parameter is a fault of its own constructor. A missing registration is one for all.
      if (token !== undefined && token !== Object) this.#deadEnds.add(token);
    }
    for (const { provision, service, owner = container } of matches) {
      if (provision.kind === 'class') {
        const { type } = provision;
        this.#class(owner, type, type, parametersOfService(type, !!service), report);
      } else if (provision.kind === 'factory') {
        const async = provision.factory.constructor.name === 'AsyncFunction';
        if (async && injected && isClass(token) && token !== Promise) report(promised(token));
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
      const problem = this.#trail.cycleAt(container, id, token);
      if (problem) report(problem);
    } else {
      this.#entered.set(container, entered.add(id));
      this.#trail.within(container, id, token, walk);
    }
  }
}
