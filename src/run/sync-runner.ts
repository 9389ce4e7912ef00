import type { Issue } from '../errors/build-error';
import { fault, faultOf, faultOfAll, MAX_ISSUES, type Fault } from '../errors/fault';
import { isThenable, provenByToken } from '../tokens/casts';
import { Link, type MakePart, type Plan, type Runner } from '../tokens/plan';
import type { At, OutputOf, Token } from '../tokens/types';
import { checked, handled, tooDeep, type Host } from './host';
import { Job } from './job';

/** One call of `build`. It is also the context that the factories of that call get. */
export class SyncRunner implements Runner {
  /**
   * Set once the build cannot go on. It holds even if a factory swallows the error, and against an async
   * factory that wakes up after the build has failed. Either could keep cyclic input going for ever.
   */
  #halt: Fault | undefined;
  readonly #scope: Host;
  #depth: number;

  constructor(
    scope: Host,
    depth: number,
    readonly signal: AbortSignal | undefined,
  ) {
    this.#scope = scope;
    this.#depth = depth;
  }

  /** The whole build, at the depth that the constructor was given. */
  start(token: unknown, input: unknown, at?: At): unknown {
    let plan: Plan | undefined;
    try {
      if (this.#depth > this.#scope.maxDepth) throw tooDeep(this.#scope);
      plan = this.#scope.planFor(token);
      const value = settled(plan.factory.build(input, this), plan);
      if (this.#halt) throw this.#halt;
      return value;
    } catch (thrown) {
      throw (this.#halt = this.#failure(thrown, plan, at)).toError(token);
    }
  }

  build<K extends Token>(token: K, input: unknown, at?: At): OutputOf<K> {
    try {
      return provenByToken(this.nest(new Link(token), input, at));
    } catch (thrown) {
      throw faultOf(thrown).toError(token);
    }
  }

  buildAsync<K extends Token>(token: K, input: unknown, at?: At): Promise<OutputOf<K>> {
    const promise = this.#halt
      ? Promise.reject(this.#halt.toError(token))
      : new Job(this.#scope, { signal: this.signal }).start(token, input, at, this.#depth);
    return provenByToken(handled(promise));
  }

  nest(link: Link, input: unknown, at?: At): unknown {
    if (this.#halt) throw this.#halt;
    let plan: Plan | undefined;
    try {
      if (++this.#depth > this.#scope.maxDepth) throw tooDeep(this.#scope);
      plan = this.#scope.planAt(link);
      return settled(plan.factory.build(input, this), plan);
    } catch (thrown) {
      throw this.#failure(thrown, plan, at);
    } finally {
      this.#depth--;
    }
  }

  run(link: Link, input: unknown): unknown {
    return this.call(this.#scope.planAt(link), input);
  }

  call(plan: Plan, input: unknown, at?: At): unknown {
    try {
      return settled(plan.factory.build(input, this), plan);
    } catch (thrown) {
      throw this.#failure(thrown, plan, at);
    }
  }

  gather<P, S>(parts: readonly P[], make: MakePart<P, S>, shared: S): unknown[] {
    const values = new Array<unknown>(parts.length);
    let issues: Issue[] | undefined;
    for (let index = 0; index < values.length; index++) {
      try {
        values[index] = make(this, provenByToken(parts[index]), shared, index);
      } catch (thrown) {
        const failure = faultOf(thrown);
        if (failure.fatal) throw failure;
        if ((issues ??= []).push(...failure.issues) >= MAX_ISSUES) break;
      }
    }
    const failure = issues && faultOfAll(issues);
    if (failure) throw failure;
    return values;
  }

  #failure(thrown: unknown, plan: Plan | undefined, at: At | undefined): Fault {
    const failure = (this.#halt ?? faultOf(thrown, plan?.label)).under(at);
    if (failure.fatal) this.#halt = failure;
    return failure;
  }
}

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with `call`
const { isPrototypeOf } = Object.prototype;

/** An instance of the class that was asked for is the product. To see that is quicker than to look for `then`. */
function settled(value: unknown, plan: Plan): unknown {
  const { prototype } = plan;
  return prototype && prototype !== Object.prototype && isPrototypeOf.call(prototype, provenByToken(value))
    ? value
    : inspected(value, plan);
}

function inspected(value: unknown, plan: Plan): unknown {
  if (!isThenable(value)) return checked(value, plan);
  void handled(value);
  throw fault(
    'ASYNC_FACTORY',
    `${plan.label} returned a promise, which build() cannot wait for. Use buildAsync()`,
  );
}
