import { isTag } from '../core/inspect';
import type { Wiring } from '../core/key-token';
import type { Path, Token } from '../core/types';
import type { Context } from '../engine/context';
import { Failure } from '../engine/outcome';
import type { Plan, Planner } from '../engine/plan';
import { MAX_ISSUES } from '../errors/build-error';
import { nearNames } from '../errors/text';
import { duplicateTag, missingTag, unknownTag } from '../errors/wording';

/** The set that a tag picks from. */
export interface Variants extends Wiring {
  /** More than one is a clash. */
  withTag(tag: string, planner: Planner): readonly Token[];
  tags(planner: Planner): readonly string[];
}

/** The plan of `oneOf` and `subtypeOf`: it reads the tag, and runs the plan of that variant. */
export class Choice implements Plan {
  /** The variants of the tags that have come so far. */
  readonly plans = new Map<unknown, Plan>();

  /**
   * @param tag Gives the tag of an input, or a failure.
   * @param at Where the tag is, if that is known.
   */
  constructor(
    private readonly planner: Planner,
    private readonly variants: Variants,
    readonly tag: Plan,
    private readonly at: Path | undefined,
    private readonly fallback: Token | undefined,
  ) {}

  run(input: unknown, context: Context): unknown {
    return this.runTag(this.tag.run(input, context), input, context);
  }

  runTag(tag: unknown, input: unknown, context: Context): unknown {
    const plan = this.plans.get(tag);
    return plan === undefined ? this.runNewTag(tag, input, context) : plan.run(input, context);
  }

  private runNewTag(tag: unknown, input: unknown, context: Context): unknown {
    if (tag instanceof Failure) return tag;
    const { variants, at } = this;
    // The variant may have been registered while this build was running.
    const { planner } = context.scope;
    const tokens = isTag(tag) ? variants.withTag(String(tag), planner) : [];
    if (tokens.length > 1)
      return context.inside(at, tag).fail('DUPLICATE_TAG', duplicateTag(variants.base, String(tag), tokens));
    const token = tokens[0] ?? this.fallback;
    if (!token) return refuse(tag, variants.tags(planner), context.inside(at, tag));
    const plan = planner.planFor(token);
    if (tokens.length && planner === this.planner) this.plans.set(tag, plan);
    return plan.run(input, context);
  }
}

function refuse(tag: unknown, known: readonly string[], context: Context): Failure {
  if (tag === undefined || tag === null) return context.fail('MISSING_TAG', missingTag(known));
  return context.fail(
    'UNKNOWN_TAG',
    unknownTag(tag, isTag(tag) ? nearTag(String(tag), known, context) : undefined, known),
  );
}

/** A search goes through every known tag, so a build or a stream makes only as many as one error has issues. */
function nearTag(tag: string, known: readonly string[], { state }: Context): string | undefined {
  const searches = (state.outermost.suggestions ??= []);
  const earlier = searches.find((search) => search.tag === tag && search.known === known);
  if (earlier || searches.length >= MAX_ISSUES) return earlier?.near;
  const [near] = nearNames(tag, known);
  searches.push({ tag, known, near });
  return near;
}
