// The plan of `fromText`, and the state that its runs share in one build.
import { cached } from '../core/cached';
import { isToken } from '../core/inspect';
import type { Path, Token } from '../core/types';
import { isObject } from '../core/values';
import type { Context } from '../engine/context';
import { gather } from '../engine/gather';
import { valueAt } from '../engine/input-access';
import { isText, REPLACED, TEXT, type Place } from '../engine/place';
import type { BuildScope, Plan, Planner } from '../engine/plan';
import type { ListOfItems, TextInputs } from '../engine/text-input';
import { takesAbsent } from '../queries/takes-absent';
import { AbsentField } from '../plans/absent-field';
import { Cleaner, isPlainData } from './clean';
import { FormError } from './form-error';
import { FormLayouts } from './layout';
import { isIndex, mayBeNested } from './names';
import { Nester } from './nest';

export class TextPlan implements Plan {
  #layouts: FormLayouts | undefined;

  /**
   * @param onlyNests Whether to skip the first pass, which removes empty strings, and only nest names such as `a.b`. It
   *   is set when a factory under `fromText` passes a value on to `context.build`.
   */
  constructor(
    private readonly token: Token,
    private readonly inner: Plan,
    private readonly planner: Planner,
    private readonly onlyNests = false,
  ) {}

  run(input: unknown, context: Context): unknown {
    const { token, inner, planner } = this;
    const { scope, state } = context;
    const texts = state.texts instanceof Texts ? state.texts : (state.texts = new Texts(scope));
    const levels = scope.maxDepth - context.depth;
    let data: unknown;
    try {
      data = this.onlyNests ? input : texts.clean(input, levels);
      if (texts.unnested?.has(data))
        data = texts.nester.nest(data, (this.#layouts ??= new FormLayouts(token, planner)).root, { levels });
    } catch (thrown) {
      if (!(thrown instanceof FormError)) return context.caught(thrown, 'reading the input');
      const { place, reason, message } = thrown;
      const code =
        reason.reason === 'tooDeep' ? 'TOO_DEEP' : reason.reason === 'tooLarge' ? 'TOO_LARGE' : undefined;
      return context.inside(place, undefined).refuse(reason, message, code);
    }
    if (this.onlyNests && data === input) return inner.run(input, context);
    const here = context.inside(REPLACED, data).inside(TEXT, data);
    return data === undefined
      ? here.part(new AbsentField(inner, token, planner), data)
      : inner.run(data, here);
  }
}

const takesAbsentItems = new WeakMap<ListOfItems, boolean>();

/** Returns whether the token of a list's items accepts an absent value. The answer is cached for each list. */
function itemTakesAbsent(list: ListOfItems): boolean {
  return cached(takesAbsentItems, list, () => takesAbsent(list.itemToken, list.planner));
}

/**
 * Caches, for each plan, a wrapper that nests names such as `a.b` before it runs the plan. The wrapper is used when a
 * factory under `fromText` passes form data on to `context.build`.
 */
const nestingPlans = new WeakMap<Plan, Plan>();

/** The state that all `fromText` tokens of one build share. */
class Texts extends Cleaner implements TextInputs {
  #nester: Nester | undefined;

  constructor(private readonly scope: BuildScope) {
    super();
  }

  get nester(): Nester {
    return (this.#nester ??= new Nester(this, this.scope.maxDepth));
  }

  indexedItems(input: unknown): unknown[] | undefined {
    if (!isPlainData(input)) return undefined;
    const keys = Object.keys(input);
    return keys.length && keys.every(isIndex) ? this.nester.listOfValues(input) : undefined;
  }

  buildList(list: ListOfItems, items: readonly unknown[], context: Context): unknown {
    const sent = this.sentIndexes(items);
    const skipsAbsent = items.includes(undefined) && isText(context) && !itemTakesAbsent(list);
    if (!sent && !skipsAbsent) return undefined;
    const kept = [...items.keys()].filter((index) => !skipsAbsent || items[index] !== undefined);
    if (!kept.length) return [];
    const start = (nth: number): unknown => {
      const index = kept[nth] ?? 0;
      return context.part(list.item, items[index], sent?.[index] ?? index);
    };
    const outcomes = kept.map((_, nth) => (nth ? undefined : start(0)));
    return gather(context, outcomes, 0, true, start);
  }

  sentIndexes(list: unknown): readonly number[] | undefined {
    return this.#nester?.sentIndexes.get(list);
  }

  sentPath(input: unknown, path: Path): Path {
    let value = input;
    return path.map((step) => {
      const sent = typeof step === 'number' ? this.sentIndexes(value)?.[step] : undefined;
      value = valueAt(value, [step]);
      return sent ?? step;
    });
  }

  planFor(token: unknown, input: unknown, place: Place): Plan | undefined {
    if (!this.#hasNames(input) || !isToken(token) || !isText(place)) return undefined;
    const { planner } = this.scope;
    const inner = planner.planFor(token);
    return cached(nestingPlans, inner, () => new TextPlan(token, inner, planner, true));
  }

  /**
   * Returns whether a value has keys such as `a.b` that may need to become `{ a: { b } }`. Most such objects are already
   * in `unnested`. A copy that user code has made, such as `{ ...input }`, is not, so this method checks the copy's keys
   * and adds the copy to `unnested`.
   */
  #hasNames(value: unknown): boolean {
    const { unnested } = this;
    if (!unnested || !isObject(value)) return false;
    if (unnested.has(value)) return true;
    if (
      this.results.has(value) ||
      Array.isArray(value) ||
      !isPlainData(value) ||
      !Object.keys(value).some(mayBeNested)
    )
      return false;
    unnested.set(value, { removed: [] });
    return true;
  }
}
