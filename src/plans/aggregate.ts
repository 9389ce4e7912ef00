// The loop that builds the parts of a model, a builder or a `construct`, and hands them to a class or a function.
import type { Class } from '../core/types';
import { Callee, isInstance } from '../engine/call';
import type { Context } from '../engine/context';
import { gather } from '../engine/gather';
import { isPolluted, isRecord, notARecord, setKey, type Fields } from '../engine/input-access';
import { andThen, NoProduct } from '../engine/outcome';
import type { Plan, Run } from '../engine/plan';
import type { FieldPart, Part } from './aggregate-part';
import type { Hide } from './hider';
import { BY_POSITION, type Setter } from './setter';

/** What is given the parts, and how. */
export interface Target {
  readonly callable: Class;
  /** Whether it is called with `new`. */
  readonly isClass: boolean;
  /** With names it gets one object of parts. With none, an argument for each. */
  readonly names?: readonly string[];
  /** If set, a part whose product is `omits.value` is left out of the object of parts. */
  readonly omits?: { readonly value: unknown } | undefined;
  /** Whether the input must be a record even if no part reads a field. */
  readonly needsRecord?: boolean;
  /** The checks and computations. They run in order on the object of parts, before the target gets that object. */
  readonly steps?: readonly Run[];
  /** What the constructor of a model sets its properties with. */
  readonly setters?: readonly Setter[];
  /** Whether it is a model that can be constructed `BY_POSITION`. */
  readonly takesProducts?: boolean;
  /** Whether a step adds properties to the object of parts. */
  readonly addsParts?: boolean;
  readonly hide?: Hide | undefined;
}

type Callable = (new (...values: unknown[]) => unknown) & ((...values: unknown[]) => unknown);

const NONE: readonly never[] = [];

export class Aggregate implements Plan {
  /** If any part reads a field, the input must be a record. */
  readonly readsFields: boolean;
  readonly arraysToo: boolean;
  /** That of the target's instances, if it is a class. */
  readonly prototype: object | undefined;
  readonly callee: Callee;
  /** The object of parts with no values yet. To fill a copy is quicker than to add each name. */
  private readonly blank: Fields | undefined;
  private readonly byPosition: boolean;

  /** @param label What messages call the target. */
  constructor(
    readonly parts: readonly (Part | FieldPart)[],
    readonly target: Target,
    label: string,
  ) {
    this.callee = new Callee(label);
    // V8 is slow to add a property to a copy that a spread has made.
    const names = target.omits || target.addsParts ? undefined : target.names;
    this.blank = names && Object.fromEntries(names.map((name) => [name, undefined]));
    this.byPosition = !!target.takesProducts && !target.steps?.length;
    this.readsFields = target.needsRecord ?? parts.some(({ field }) => field);
    this.arraysToo = parts.some(({ field }) => field?.isIndex);
    this.prototype = target.isClass ? (target.callable.prototype as object) : undefined;
  }

  run(input: unknown, context: Context): unknown {
    const { parts, readsFields, arraysToo } = this;
    if (readsFields && !isRecord(input, arraysToo)) return notARecord(input, arraysToo, context);
    const polluted = readsFields && isPolluted();
    const products = new Array<unknown>(parts.length);
    for (let index = 0; index < products.length; index++) {
      const outcome = (products[index] = parts[index]?.start(input, polluted, context));
      if (outcome instanceof NoProduct) return this.resume(products, index, input, context);
    }
    return this.finish(products, context);
  }

  /** Builds the other parts once `products[last]` has turned out to be a failure or pending. */
  resume(products: unknown[], last: number, input: unknown, context: Context): unknown {
    const polluted = isPolluted();
    const gathered = gather(context, products, last, false, (index) =>
      this.parts[index]?.start(input, polluted, context),
    );
    return andThen(gathered, (all: unknown[]) => this.finish(all, context));
  }

  finish(products: readonly unknown[], context: Context): unknown {
    const { names } = this.target;
    if (names === undefined) return this.call(products, undefined, context);
    if (this.byPosition && context.scope.inspector === undefined)
      return this.call(products, BY_POSITION, context);
    return this.finishParts(this.named(names, products), 0, context);
  }

  /** Runs the steps from the index `first` on, and then calls the target. */
  finishParts(parts: object, first: number, context: Context): unknown {
    const { steps = NONE } = this.target;
    for (let index = first; index < steps.length; index++) {
      const outcome = steps[index]?.(parts, context);
      if (outcome instanceof NoProduct)
        return andThen(outcome, () => this.finishParts(parts, index + 1, context));
    }
    const { inspector } = context.scope;
    if (inspector === undefined || !this.target.setters) return this.call(NONE, parts, context);
    const type = this.target.callable;
    inspector.beforeConstruct(type, context.scope.planner);
    const outcome = this.call(NONE, parts, context);
    if (isInstance(outcome, this.prototype)) inspector.afterConstruct(type, outcome as object, parts);
    return outcome;
  }

  private call(products: readonly unknown[], parts: object | undefined, context: Context): unknown {
    const { prototype } = this;
    const callable = this.target.callable as Callable;
    try {
      let product: unknown;
      if (parts === undefined)
        product = prototype === undefined ? callable(...products) : new callable(...products);
      else if (parts === BY_POSITION) product = new callable(parts, products);
      else product = prototype === undefined ? callable(parts) : new callable(parts);
      if (this.target.hide) this.target.hide(product as object, context);
      return isInstance(product, prototype) ? product : this.callee.returned(product, context);
    } catch (thrown) {
      return this.callee.rejected(thrown, context);
    }
  }

  private named(names: readonly string[], products: readonly unknown[]): object {
    const { blank } = this;
    if (blank === undefined) {
      const { omits } = this.target;
      const parts = {};
      for (let index = 0; index < names.length; index++)
        if (omits === undefined || products[index] !== omits.value)
          setKey(parts, names[index] ?? '', products[index]);
      return parts;
    }
    const parts = { ...blank };
    // The blank has each name as its own property, so even `__proto__` can be assigned.
    for (let index = 0; index < names.length; index++) parts[names[index] ?? ''] = products[index];
    return parts;
  }
}
