// The host of a section is the model or the `objectOf` that has the section as an entry. This file builds a host.
import { cached } from '../../core/cached';
import type { Context } from '../../engine/context';
import { gather } from '../../engine/gather';
import { setKey } from '../../engine/input-access';
import { NOT_BUILT } from '../../engine/dry-run';
import { andThen, Failure, whenSettled } from '../../engine/outcome';
import { WRITE_ONLY } from '../../engine/place';
import type { Plan, Planner, Run } from '../../engine/plan';
import { afterInstance, InstanceGraph, type Instance } from './graph';
import { Section, type SectionDeclaration } from './section';

/** One part of a host. Unlike an entry of a section, it is built from the host's whole input. */
export interface HostPart {
  readonly run: Run;
  /** Set if the part is a section. */
  readonly section?: SectionDeclaration | undefined;
  readonly isWriteOnly?: boolean | undefined;
}

/** The sections of a host that one `instanceIn` searches. */
export interface Search {
  readonly sections: readonly Section[];
  /** The ids of all those sections. They are listed when the first id is unknown. */
  ids?: readonly string[];
}

/** One build of a host. It is recorded in the context, where the sections and the references find it. */
export class Host extends InstanceGraph implements Plan {
  readonly sections = new Map<SectionDeclaration, Section>();
  readonly #searches = new Map<readonly SectionDeclaration[], Search>();
  /**
   * The failure of each reference to a failed entry. A user must fail too, and a factory needs an error to catch. But
   * the section reports the entry's issues, so this failure's one issue is removed again.
   */
  #standIn: Failure | undefined;
  /** The first failure that `#standIn` has stood for. */
  #cause: Failure | undefined;
  /** Whether the sections have reported their issues. A `check` or a computed value may still ask for an entry. */
  #hasReported = false;

  /** @param finish Makes the host's product from the products of the parts. */
  constructor(
    private readonly parts: readonly HostPart[],
    private readonly finish: (products: unknown[], context: Context) => unknown,
    private readonly planner: Planner,
  ) {
    super();
  }

  /** Builds the parts. The sections with `onDemand` come last, when it is known which entries are referred to. */
  run(input: unknown, outer: Context): unknown {
    const { parts, planner } = this;
    const context = outer.marked(this, input);
    for (const { section, isWriteOnly } of parts) {
      const object = isWriteOnly ? context.inside(WRITE_ONLY, input) : context;
      if (section) this.sections.set(section, new Section(section, planner, object));
    }
    const outcomes: unknown[] = [];
    const runParts = (onDemand: boolean): unknown =>
      gatherAll(parts, false, context, ({ run, section }, index) => {
        if (!!section?.onDemand !== onDemand) return undefined;
        return whenSettled(run(input, context), (outcome) => {
          outcomes[index] = outcome instanceof Failure ? this.ownFailure(outcome) : outcome;
        });
      });
    const settled = andThen(runParts(false), () => runParts(true));
    const gathered = andThen(settled, () => gatherAll(outcomes, false, context, (outcome) => outcome));
    return whenSettled(gathered, (products) => {
      this.#hasReported = true;
      if (!(products instanceof Failure)) return this.finish(products as unknown[], context);
      // A registration or a wrapper of a section may have kept the section from reporting what its users failed for.
      return products.issues.length ? products : (context.state.stopped ?? this.#cause ?? products);
    });
  }

  /** Returns the outcome of a section: builds or checks the entries that have not started, and collects the products. */
  build({ declaration, entries, failure, context }: Section): unknown {
    if (failure) return failure;
    const { onDemand } = declaration;
    const all = [...entries.values()];
    const gathered = gatherAll(all, true, context, (entry) =>
      entry.product === NOT_BUILT ? outcomeOf(entry.last ?? this.start(entry, onDemand), context) : undefined,
    );
    return andThen(gathered, () => {
      if (onDemand && this.planner.isDryRun) return NOT_BUILT;
      const record: Record<string, unknown> = {};
      for (const { id, product } of all) if (product !== NOT_BUILT) setKey(record, id, product);
      return record;
    });
  }

  /** Returns those of the wanted sections that this host has, as the same object each time. */
  searchOf(wanted: readonly SectionDeclaration[]): Search {
    const find = (): Search => ({ sections: wanted.flatMap((each) => this.sections.get(each) ?? []) });
    return cached(this.#searches, wanted, find);
  }

  failureForUser(failure: Failure, { state, scope }: Context): Failure {
    if (state.stopped) return state.stopped;
    if (scope.planner.isDryRun) return NOT_BUILT;
    if (this.#hasReported) return failure;
    if (failure.issues.length) this.#cause ??= failure;
    const message = 'an entry that is referred to has failed';
    return (this.#standIn ??= new Failure([{ code: 'INVALID_INPUT', path: [], message, cause: Symbol() }]));
  }

  protected ownFailure(failure: Failure): Failure {
    // An issue that has passed through a factory is a copy, which has the same cause.
    const mark = this.#standIn?.issues[0]?.cause;
    return mark ? new Failure(failure.issues.filter(({ cause }) => cause !== mark)) : failure.withoutProduct;
  }
}

/** Returns the failure that a section reports for an entry, or else its product, once the entry has settled. */
function outcomeOf(instance: Instance, context: Context): unknown {
  const { entry, waiting, isOnlyChecked, outcome } = instance;
  if (waiting) return afterInstance(instance, context, () => outcomeOf(instance, context));
  if (entry.failure?.issues.length) return entry.failure;
  return isOnlyChecked ? undefined : outcome;
}

/** Like `gather`, but also starts the first part. */
function gatherAll<T>(
  items: readonly T[],
  isCollection: boolean,
  context: Context,
  start: (item: T, index: number) => unknown,
): unknown {
  if (!items.length) return [];
  const startAt = (index: number): unknown => start(items[index] as T, index);
  const outcomes = new Array<unknown>(items.length);
  outcomes[0] = startAt(0);
  return gather(context, outcomes, 0, isCollection, startAt);
}
