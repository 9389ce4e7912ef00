import type { Entry, ObjectDefinition } from '../../core/definition';
import { isWriteOnly } from '../../core/key-token';
import { Composite } from '../../engine/composite';
import { dryCheck } from '../../engine/dry-run';
import { Field, isPolluted } from '../../engine/input-access';
import { WRITE_ONLY } from '../../engine/place';
import type { Planner } from '../../engine/plan';
import { Aggregate, targetFor, type Target } from '../../plans/aggregate';
import { FieldPart, Part, partOf } from '../../plans/aggregate-part';
import { stagesOf } from '../../plans/computed';
import { UnknownKeys } from '../../plans/exact';
import { hiderFor } from '../../plans/hider';
import { sameInputAdvice } from '../../plans/misplaced';
import { field } from '../field';
import { definitionBehind, hostPlans, namesItsSource, propertyNamesOf, type Shape } from './shape';

/** The class or function that creates the final object from the built entries, and how to call it. */
type ObjectTarget = Pick<Target, 'callable' | 'isClass' | 'omits' | 'setters' | 'takesProducts'>;

/** The key that builds one model class or one `objectOf`. */
export class ObjectKey<T = unknown> extends Composite<T> {
  declare readonly definition: ObjectDefinition;

  /**
   * @param tagFields The fields that a `@discriminator` on one of the model's base classes reads. An entry with one of
   * these names reads exactly that field, even if the option `names` renames the other fields.
   */
  constructor(
    name: string,
    private readonly shape: Shape,
    readonly target: ObjectTarget,
    tagFields: readonly unknown[] = [],
  ) {
    super(name, definitionOf(shape, target, tagFields), (planner) => {
      const { definition } = this;
      const parts = definition.entries.map((entry) => this.partFor(entry, planner));
      if (definition.exact) parts.push(new Part(new UnknownKeys(definition, planner)));
      const aggregate = this.assemble(parts, planner);
      for (const { token } of definition.entries) {
        const hostPlan = hostPlans.get(definitionBehind(token) ?? definition);
        if (hostPlan) return hostPlan(aggregate, definition.entries, planner);
      }
      return aggregate;
    });
  }

  /** Returns the part that builds an entry from the object's input. */
  partFor({ given, token, isWriteOnly }: Entry, planner: Planner): Part | FieldPart {
    const { definition } = this;
    const source = definitionBehind(token);
    const first = source?.kind === 'field' ? new Field(source.at[0] ?? '') : undefined;
    const part =
      first && token !== given
        ? new FieldPart(first, given, planner, sameInputAdvice(given, definition, planner))
        : partOf(token, definition, planner);
    if (!isWriteOnly) return part;
    return new Part(
      { run: (input, context) => part.start(input, isPolluted(), context.inside(WRITE_ONLY, input)) },
      first,
    );
  }

  /**
   * Returns the plan that runs `parts`, which build the entries' values, and then creates the object from the values.
   */
  assemble(parts: readonly (Part | FieldPart)[], planner: Planner): Aggregate {
    const { target, definition } = this;
    const names = propertyNamesOf(this.shape);
    const shape = planner.isDryRun
      ? { ...this.shape, checks: this.shape.checks.map(dryCheck), computations: [] }
      : this.shape;
    const whole: Target = {
      ...target,
      names,
      needsRecord: true,
      ...(shape.computed.size ? { stages: stagesOf(shape, names, target.omits) } : { checks: shape.checks }),
      hide: hiderFor(definition.entries, target.setters, planner),
    };
    // A plain object is data, which a dry run keeps for an enclosing `check`.
    const isData = !target.isClass && !shape.computed.size;
    return new Aggregate(parts, isData ? whole : targetFor(planner, whole), `constructing ${this.name}`);
  }
}

function definitionOf(shape: Shape, target: ObjectTarget, tagFields: readonly unknown[]): ObjectDefinition {
  const fieldOf = (name: string): string => (tagFields.includes(name) ? name : shape.fieldOf(name));
  return {
    kind: 'object',
    type: target.isClass ? target.callable : undefined,
    entries: Array.from(shape.entries, ([name, given]) => ({
      name,
      given,
      token: namesItsSource(given) ? given : field(fieldOf(name), given),
      isWriteOnly: isWriteOnly(given),
    })),
    computed: Array.from(shape.computed, ([name, token]) => ({ name, field: fieldOf(name), token })),
    exact: shape.exact,
    partial: shape.partial,
    meta: shape.meta,
  };
}
