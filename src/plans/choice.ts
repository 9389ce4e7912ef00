import { keyTagOf, tagPathOf, variantsFor, type ChoiceDefinition } from '../core/definition';
import { isTag } from '../core/inspect';
import { findNamedKey } from '../core/named-key';
import type { At, Token } from '../core/types';
import type { Context } from '../engine/context';
import { isRecord, type Field } from '../engine/input-access';
import { Failure } from '../engine/outcome';
import type { BuildScope, Plan, Planner } from '../engine/plan';
import { MAX_ISSUES } from '../errors/build-error';
import { duplicateTag, missingTag, TWIN_FAMILY, unknownTag } from '../errors/messages';
import { nearNames } from '../errors/text';
import { FieldPart } from './aggregate-part';
import { planBeside } from './exact';

/** Finds the plan of the variant that a tag selects in one choice. */
export class Variants {
  /** Caches the variant's plan for each tag that has been seen so far. */
  readonly plans = new Map<unknown, Plan>();
  private fallback: Plan | undefined;

  constructor(
    private readonly planner: Planner,
    protected readonly definition: ChoiceDefinition,
  ) {}

  /** Returns the plan of the tag's variant, or a failure at `at`, which is the tag's place in the input. */
  planFor(tag: unknown, context: Context, at?: At): Plan | Failure {
    const known = this.plans.get(tag);
    if (known) return known;
    const { owner, fallback } = this.definition;
    // Use the scope's current planner instead of `this.planner`, because the variant may have been registered while
    // this build was running.
    const { planner } = context.scope;
    const tokens = isTag(tag) ? variantsFor(this.definition, String(tag), planner) : [];
    if (tokens.length > 1)
      return context.inside(at, tag).fail('DUPLICATE_TAG', duplicateTag(owner, String(tag), tokens));
    const token = tokens[0] ?? fallback;
    if (!token) return tagFailure(tag, this.definition, context.inside(at, tag));
    const plan = tokens.length
      ? this.planOf(wrappedName(owner, tag, planner) ?? token, planner)
      : this.planOfFallback(token, context.scope);
    if (tokens.length && context.scope.isCurrent(this.planner)) this.plans.set(tag, plan);
    return plan;
  }

  /**
   * Returns the plan of a variant. The tag's field counts as known, so a variant with the option `exact` does not
   * report it as an unknown field.
   */
  private planOf(token: Token, planner: Planner): Plan {
    const { by } = this.definition;
    return keyTagOf(this.definition)
      ? planner.planFor(token)
      : planBeside({ kind: 'choice', by, fallback: undefined }, token, planner);
  }

  private planOfFallback(token: Token, scope: BuildScope): Plan {
    return scope.isCurrent(this.planner)
      ? (this.fallback ??= this.planOf(token, this.planner))
      : this.planOf(token, scope.planner);
  }
}

/**
 * The plan of `oneOf`, `subtypeOf` and `family`, which build a discriminated union. It reads the input's tag (the
 * discriminator, such as the value of a `type` field), and runs the plan of the matching variant.
 */
export class Choice extends Variants implements Plan {
  /** Set if the tag is a direct field of the input, which is read faster without the plan `tag`. */
  readonly field: Field | undefined;

  /** @param tag A plan that returns the tag of an input, or a failure. */
  constructor(
    planner: Planner,
    definition: ChoiceDefinition,
    readonly tag: Plan,
  ) {
    super(planner, definition);
    this.field = tag instanceof FieldPart && !tag.next ? tag.field : undefined;
  }

  run(input: unknown, context: Context): unknown {
    const { field } = this;
    if (field === undefined || !isRecord(input, field.isIndex))
      return this.runTag(this.tag.run(input, context), input, context);
    let tag: unknown;
    try {
      tag = field.name in Object.prototype ? field.read(input, true) : input[field.name];
    } catch (thrown) {
      return field.threw(thrown, context);
    }
    return this.runTag(tag, input, context);
  }

  runTag(tag: unknown, input: unknown, context: Context): unknown {
    const plan = this.plans.get(tag);
    return plan === undefined ? this.runNewTag(tag, input, context) : plan.run(input, context);
  }

  private runNewTag(tag: unknown, input: unknown, context: Context): unknown {
    const plan = tag instanceof Failure ? tag : this.planFor(tag, context, tagPathOf(this.definition));
    return plan instanceof Failure ? plan : plan.run(input, context);
  }
}

/** Returns the named key of a tag if that key has a wrapper. The key then leads on to the variant. */
function wrappedName(owner: Token | undefined, tag: unknown, planner: Planner): Token | undefined {
  const key = owner && findNamedKey(owner, String(tag));
  return key && planner.resolve(key).wrapped ? key : undefined;
}

function tagFailure(tag: unknown, choice: ChoiceDefinition, context: Context): Failure {
  const { planner } = context.scope;
  const known = planner.tagsOfChoice(choice);
  if (tag === undefined || tag === null)
    return context.refuse({ reason: 'missing' }, missingTag(known), 'MISSING_TAG');
  const near = isTag(tag) ? nearTag(String(tag), known, context) : undefined;
  return context.refuse(
    { reason: 'unknownTag', known, near, input: tag },
    unknownTag(tag, near, known, context.messageSettings.quoteInput) + twinHint(tag, choice, planner),
    'UNKNOWN_TAG',
  );
}

function twinHint(tag: unknown, { owner }: ChoiceDefinition, planner: Planner): string {
  const hasTag = (twin: Token): boolean => isTag(tag) && planner.variantsFor(twin, String(tag)).length > 0;
  return owner && planner.twinsOf(owner).some(hasTag)
    ? `. Another family with the same name has this tag. ${TWIN_FAMILY}`
    : '';
}

/**
 * Returns a known tag that resembles `tag`, for "Did you mean". Each search reads every known tag, so one build or
 * stream makes at most `MAX_ISSUES` searches.
 */
export function nearTag(tag: string, known: readonly string[], { state }: Context): string | undefined {
  const searches = (state.outermost.suggestions ??= []);
  const earlier = searches.find((search) => search.tag === tag && search.known === known);
  if (earlier || searches.length >= MAX_ISSUES) return earlier?.near;
  const [near] = nearNames(tag, known);
  searches.push({ tag, known, near });
  return near;
}
