// Builds the entries of one object's sections on request, and finds the references that close a cycle.
//
// A reference starts its entry at once, so the entries start in depth-first order, and a reference to an entry that is
// still on the stack closes a cycle. That test takes constant time. Only a reference that an entry makes after an
// `await` needs a search, because that entry has left the stack.
import { AsyncBuild } from '../../engine/async/async-build';
import { Queue } from '../../engine/async/queue';
import type { Context } from '../../engine/context';
import { checkPart, NOT_BUILT } from '../../engine/dry-run';
import { andThen, Failure, Pending, whenSettled } from '../../engine/outcome';
import type { Plan } from '../../engine/plan';
import { InputError } from '../../errors/input-error';
import { assertStackSpace } from '../../errors/issues';
import { asyncInSyncBuild } from '../../errors/messages';
import { printable } from '../../errors/text';
import type { Entry } from './section';

/** In an async build, references beyond this nesting are queued, so that a long chain cannot overflow the call stack. */
const MAX_NESTING = 16;
/** In a synchronous build, a reference beyond this nesting first checks that the call stack has room. */
const CHECK_STACK_FROM = 100;
const MAX_IDS_IN_MESSAGE = 20;

/** One build of an entry. It is recorded in the context, where a reference finds the entry that it belongs to. */
export class Instance implements Plan {
  /** The product, or a failure with the entry's own issues. It is set once `waiting` is `undefined`. */
  outcome: unknown = undefined;
  waiting: (() => void)[] | undefined = [];
  /** The queued references of this instance. */
  queue: Queue<() => void> | undefined = undefined;
  /** Called when the instance leaves the stack, if a queued reference has started it. */
  onStarted: (() => void) | undefined = undefined;

  /** @param isOnlyChecked Whether the entry's settings are checked in a dry run, and no product is made. */
  constructor(
    readonly entry: Entry,
    readonly isOnlyChecked: boolean,
  ) {}

  run(settings: unknown, context: Context): unknown {
    const { id, section } = this.entry;
    return this.isOnlyChecked
      ? andThen(checkPart(section.declaration.token, settings, id, context), () => NOT_BUILT)
      : context.part(section.plan, settings, id);
  }
}

/** The entries of one object's sections in one build. */
export abstract class InstanceGraph {
  /** The instances that are starting. Each has been started by a reference of the instance before it. */
  readonly #stack: Instance[] = [];
  #unshared = 0;

  /** Returns what an entry keeps of the failure of its build. */
  protected abstract ownFailure(failure: Failure): Failure;
  /** Returns the outcome of a reference to something that has failed. */
  abstract failureForUser(failure: Failure, context: Context): Failure;

  /**
   * Returns the outcome of a reference to an entry, and starts the entry if necessary.
   *
   * @param user The instance that has the reference, unless the reference is outside the sections.
   */
  refer(entry: Entry, user: Instance | undefined, context: Context): unknown {
    if (entry.product !== NOT_BUILT) return entry.product;
    const { state, scope } = context;
    if (state.stopped) return state.stopped;
    const stack = this.#stack;
    const lateUser = user === stack[stack.length - 1] ? undefined : user;
    let cycle =
      entry.position < 0
        ? lateUser && wayBetween(entry, lateUser.entry)
        : stack.slice(entry.position, entry.position + MAX_IDS_IN_MESSAGE + 1).map((each) => each.entry);
    if (cycle) return refuseCycle(cycle, context);
    let instance = reusableInstanceOf(entry, context);
    if (!instance) {
      if (entry.last && ++this.#unshared > scope.maxItems) return refuseNumber(context);
      if (stack.length > MAX_NESTING && user && !lateUser && state instanceof AsyncBuild)
        return this.#enqueue(entry, user, context);
      if (stack.length > CHECK_STACK_FROM && !hasStackSpace()) return context.fail('TOO_DEEP', LONG_CHAIN);
      instance = this.start(entry, scope.planner.isDryRun);
      cycle = lateUser && wayBetween(entry, lateUser.entry);
      if (cycle) return refuseCycle(cycle, context);
    }
    return this.#outcomeFor(user, instance, context);
  }

  /** Starts a build of an entry, and of every entry that it refers to before its first `await`. */
  protected start(entry: Entry, isDryRun: boolean): Instance {
    const stack = this.#stack;
    const base = stack.length;
    const instance = this.#push(entry, isDryRun);
    while (stack.length > base) {
      const top = stack[stack.length - 1] as Instance;
      const queued = top.queue?.shift();
      if (queued) queued();
      else {
        stack.pop();
        top.entry.position = -1;
        top.onStarted?.();
      }
    }
    return instance;
  }

  #push(entry: Entry, isDryRun: boolean): Instance {
    const { section, settings } = entry;
    // In a dry run of the whole input, the section's own plan makes no product either, but it keeps plain data.
    const keepsData = !isDryRun || (section.context.scope.planner.isDryRun && !section.declaration.onDemand);
    const instance = (entry.last = new Instance(entry, !keepsData));
    entry.running++;
    entry.position = this.#stack.push(instance) - 1;
    const outcome = instance.run(settings, section.context.marked(instance, undefined));
    if (outcome instanceof Pending) whenSettled(outcome, this.#settle.bind(this, instance));
    else this.#settle(instance, outcome);
    return instance;
  }

  #settle(instance: Instance, outcome: unknown): undefined {
    const { entry, waiting = [] } = instance;
    entry.running--;
    instance.waiting = undefined;
    const own = (instance.outcome = outcome instanceof Failure ? this.ownFailure(outcome) : outcome);
    if (own instanceof Failure) entry.failure = entry.failure?.issues.length ? entry.failure : own;
    else if (entry.section.declaration.shared) entry.product = own;
    for (const resume of waiting) resume();
  }

  /** Leaves a reference to the loop in `start`, which keeps the depth-first order without using the call stack. */
  #enqueue(entry: Entry, user: Instance, context: Context): Pending {
    const pending = new Pending();
    const settleWith = (instance: Instance): void => {
      pending.settle(this.#outcomeFor(user, instance, context));
    };
    (user.queue ??= new Queue()).push(() => {
      const known = reusableInstanceOf(entry, context);
      if (known) settleWith(known);
      else {
        const instance = this.#push(entry, context.scope.planner.isDryRun);
        instance.onStarted = settleWith.bind(undefined, instance);
      }
    });
    return pending;
  }

  #outcomeFor(user: Instance | undefined, instance: Instance, context: Context): unknown {
    const { entry, outcome, waiting } = instance;
    if (!waiting) return outcome instanceof Failure ? this.failureForUser(outcome, context) : outcome;
    if (user) {
      (user.entry.needs ??= new Set()).add(entry);
      entry.isNeeded = true;
    }
    return afterInstance(instance, context, () => this.#outcomeFor(user, instance, context));
  }
}

/** Returns the outcome of `next`, which is called once a running instance has settled. */
export function afterInstance(instance: Instance, context: Context, next: () => unknown): unknown {
  const { state } = context;
  if (state.stopped) return state.stopped;
  if (!(state instanceof AsyncBuild)) {
    const what = `the entry ${printable(instance.entry.id)} needs a promise`;
    return context.fail('ASYNC_FACTORY', asyncInSyncBuild(what, true));
  }
  const pending = new Pending();
  // Each user continues in a microtask of its own. Otherwise a long chain would settle within one call.
  instance.waiting?.push(() => {
    pending.settle(state.defer(next));
  });
  return pending;
}

/** Returns the build of an entry that a reference uses, or `undefined` if the reference needs a new build. */
function reusableInstanceOf({ last, section }: Entry, context: Context): Instance | undefined {
  if (!last) return undefined;
  // An entry that has failed is not built again, although it is not shared.
  const serves = !last.isOnlyChecked && (section.declaration.shared || last.outcome instanceof Failure);
  return serves || context.scope.planner.isDryRun ? last : undefined;
}

/** Returns the entries through which `start` waits for `goal`, with both of them, or `undefined` if it does not. */
function wayBetween(start: Entry, goal: Entry): Entry[] | undefined {
  if (!start.running || (start !== goal && !goal.isNeeded)) return undefined;
  const reachedFrom = new Map<Entry, Entry | undefined>([[start, undefined]]);
  for (const entry of reachedFrom.keys()) {
    if (entry === goal) {
      const way = [];
      for (let step: Entry | undefined = goal; step; step = reachedFrom.get(step)) way.push(step);
      return way.reverse();
    }
    for (const next of entry.needs ?? [])
      if (next.running && !reachedFrom.has(next)) reachedFrom.set(next, entry);
  }
  return undefined;
}

/**
 * Returns the context for a message that quotes an id. The context of the reference would hide the id if an entry has a
 * write-only value, because text in place of such an entry may be an unparsed body.
 */
export function quotingContext(reference: Context): Context {
  return reference.inside(undefined, undefined);
}

function refuseCycle(cycle: readonly Entry[], reference: Context): Failure {
  const context = quotingContext(reference);
  const ids = cycle.slice(0, MAX_IDS_IN_MESSAGE).map(({ id }) => printable(id, 60));
  const text = [...ids, ...(cycle.length > ids.length ? ['…'] : []), ids[0]].join(' → ');
  const message = `the reference closes a cycle${context.messageSettings.quoteInput ? `: ${text}` : ''}`;
  // Only the setting `message` reads the reason, and an error is slow to create.
  if (!context.scope.message) return context.fail('INVALID_INPUT', message);
  return context.refuse({ reason: 'refused', error: new InputError(message) }, message);
}

/** Stops a build in which entries that are not shared refer to each other so often that their number explodes. */
function refuseNumber(context: Context): Failure {
  const limit = context.scope.maxItems;
  const message = `the references need over ${limit} instances. Share the entries, or raise maxItems with configure()`;
  return context.state.stop(context.refuse({ reason: 'tooLarge', limit }, message, 'TOO_LARGE'));
}

const LONG_CHAIN = 'the chain of references is too long for a synchronous build. Use buildAsync()';

function hasStackSpace(): boolean {
  try {
    return assertStackSpace(500) > 0;
  } catch {
    return false;
  }
}
