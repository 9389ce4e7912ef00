import type { BuilderStep } from '../core/definition';
import type { Class, Schema } from '../core/types';
import type { Planner } from '../engine/plan';
import type { FieldPart, Part } from '../plans/aggregate-part';

/** The steps of a builder as a linked list, newest first, so that adding a step copies nothing. */
interface StepList {
  readonly step: RecipeStep;
  readonly earlier: StepList | undefined;
  readonly length: number;
}

/** The definition of a builder: the class or function that it calls, and the schemas and steps added so far. */
export class Recipe {
  readonly kind = 'builder';
  private array: readonly RecipeStep[] | undefined;

  /**
   * @param positions The index of each step, by name. To avoid copying, a recipe shares this map with the recipes that
   * extend it. So the map may also hold later steps that are not part of this recipe.
   */
  constructor(
    readonly callable: Class,
    readonly omitUndefined: boolean | undefined,
    readonly schemas: readonly Schema[],
    private readonly list: StepList | undefined,
    private readonly positions: Map<string, number>,
  ) {}

  get steps(): readonly RecipeStep[] {
    if (this.array) return this.array;
    const steps: RecipeStep[] = [];
    for (let link = this.list; link; link = link.earlier) steps.push(link.step);
    return (this.array = steps.reverse());
  }

  has(name: string): boolean {
    return (this.positions.get(name) ?? Infinity) < (this.list?.length ?? 0);
  }

  withSchema(schema: Schema): Recipe {
    return new Recipe(
      this.callable,
      this.omitUndefined,
      [...this.schemas, schema],
      this.list,
      this.positions,
    );
  }

  withStep(step: RecipeStep): Recipe {
    const length = this.list?.length ?? 0;
    // Reuse the shared map if possible. If it has more steps than this recipe, the same builder has been extended
    // before, as in `base.with('a', 1)` followed by `base.with('b', 2)`. The second extension then needs its own map.
    const positions =
      this.positions.size === length
        ? this.positions
        : new Map(this.steps.map(({ name }, index) => [name, index]));
    const list = { step, earlier: this.list, length: length + 1 };
    return new Recipe(
      this.callable,
      this.omitUndefined,
      this.schemas,
      list,
      positions.set(step.name, length),
    );
  }

  /** Returns a recipe with `step` in place of the step that has the same name. */
  withReplacedStep(step: RecipeStep): Recipe {
    const empty = new Recipe(this.callable, this.omitUndefined, this.schemas, undefined, new Map());
    return this.steps.reduce((recipe, each) => recipe.withStep(each.name === step.name ? step : each), empty);
  }
}

export interface RecipeStep extends BuilderStep {
  prepare(planner: Planner, recipe: Recipe): Part | FieldPart;
}
