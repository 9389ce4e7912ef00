// An aggregate is a value that is made of several parts: a model, an `objectOf`, a builder or a `construct`. This file
// builds each part, and passes the results (the "products") to a class or a function.
import type { Class } from '../core/types';
import { Callee, isInstance } from '../engine/call';
import type { Context } from '../engine/context';
import { NOT_BUILT } from '../engine/dry-run';
import { gather } from '../engine/gather';
import { isPolluted, isRecord, notARecord } from '../engine/input-access';
import { andThen, NoProduct } from '../engine/outcome';
import type { Plan, Planner, Run } from '../engine/plan';
import type { FieldPart, Part } from './aggregate-part';
import type { Hide } from './hider';
import { PartsObject, type Omits } from './parts-object';
import { BY_POSITION, type Setter } from './setter';

/** The class or function that receives the built parts, and the form in which it receives them. */
export interface Target {
  readonly callable: Class;
  /** Whether `callable` is called with `new`. */
  readonly isClass: boolean;
  /**
   * The name of each part. If set, `callable` gets one object with these keys. Otherwise it gets one argument per part.
   */
  readonly names?: readonly string[];
  readonly omits?: Omits;
  /** Whether the input must be an object. By default, it must be one only if a part reads a field. */
  readonly needsRecord?: boolean;
  /** Steps that run in order after all parts are built. They add the `computed` values to the array of products. */
  readonly stages?: readonly Stage[];
  /** The user's `check` functions. They run in order on the object of named parts, before `callable` gets it. */
  readonly checks?: readonly Run[];
  /** The setters with which a model's constructor assigns the properties. Only a model has setters. */
  readonly setters?: readonly Setter[];
  /** Whether `callable` is a model whose constructor accepts the array of products directly. See `BY_POSITION`. */
  readonly takesProducts?: boolean;
  readonly hide?: Hide | undefined;
}

/**
 * A step that reads or changes the array of built parts, before the target is called. If `run` returns a `Failure`, the
 * aggregate fails. If it returns a `Pending`, the aggregate waits. Any other result is ignored.
 */
export interface Stage {
  run(products: unknown[], context: Context): unknown;
}

type Callable = (new (...values: unknown[]) => unknown) & ((...values: unknown[]) => unknown);

const NONE: readonly never[] = [];

/** Returns the target to use with a planner. In a dry run, that target runs the checks and creates nothing. */
export function targetFor({ isDryRun }: Planner, target: Target): Target {
  if (!isDryRun) return target;
  const { names, omits, needsRecord, stages, checks } = target;
  return { callable: () => NOT_BUILT, isClass: false, names, omits, needsRecord, stages, checks };
}

export class Aggregate implements Plan {
  /** Whether the input must be an object, which is normally the case if any part reads a field. */
  readonly readsFields: boolean;
  /** Whether a part reads an index, so that the input may be an array. */
  readonly arraysToo: boolean;
  /** The prototype of the target's instances, if the target is a class. */
  readonly prototype: object | undefined;
  readonly callee: Callee;
  readonly partsObject: PartsObject | undefined;
  /** The length of the array of products: one slot for each part, and one for each computed value. */
  readonly size: number;
  private readonly stages: readonly Stage[];
  private readonly byPosition: boolean;

  /** @param label The name of the target in messages. */
  constructor(
    readonly parts: readonly (Part | FieldPart)[],
    readonly target: Target,
    label: string,
  ) {
    this.callee = new Callee(label);
    this.partsObject = target.names && new PartsObject(target.names, target.omits);
    this.size = Math.max(parts.length, target.names?.length ?? 0);
    this.stages = target.stages ?? NONE;
    this.byPosition = !!target.takesProducts && !target.checks?.length;
    this.readsFields = target.needsRecord ?? parts.some(({ field }) => field);
    this.arraysToo = parts.some(({ field }) => field?.isIndex);
    this.prototype = target.isClass ? (target.callable.prototype as object) : undefined;
  }

  run(input: unknown, context: Context): unknown {
    const { parts, readsFields, arraysToo } = this;
    if (readsFields && !isRecord(input, arraysToo)) return notARecord(input, arraysToo, context);
    const polluted = readsFields && isPolluted();
    const products = new Array<unknown>(this.size);
    for (let index = 0; index < parts.length; index++) {
      const outcome = (products[index] = parts[index]?.start(input, polluted, context));
      if (outcome instanceof NoProduct) return this.resume(products, index, input, context);
    }
    return this.finish(products, 0, context);
  }

  /** Builds the remaining parts after `products[last]` has failed or is pending. */
  resume(products: unknown[], last: number, input: unknown, context: Context): unknown {
    const polluted = isPolluted();
    // The array ends with empty slots for the computed values. Remove them, because `gather` would try to build a part
    // for every slot.
    if (products.length > this.parts.length) products.length = this.parts.length;
    const gathered = gather(context, products, last, false, (index) =>
      this.parts[index]?.start(input, polluted, context),
    );
    return this.finishAfter(gathered, products, 0, context);
  }

  /** Calls `finish` once `outcome` has succeeded, which may be later if it is pending. A failure is passed on. */
  finishAfter(outcome: unknown, products: unknown[], firstStage: number, context: Context): unknown {
    return andThen(outcome, () => this.finish(products, firstStage, context));
  }

  /** Runs the stages from `firstStage` on, and then passes the products to the target. */
  finish(products: unknown[], firstStage: number, context: Context): unknown {
    const { stages, partsObject } = this;
    for (let index = firstStage; index < stages.length; index++) {
      const outcome = stages[index]?.run(products, context);
      if (outcome instanceof NoProduct) return this.finishAfter(outcome, products, index + 1, context);
    }
    if (partsObject === undefined) return this.call(products, undefined, context);
    if (this.byPosition && context.scope.inspector === undefined)
      return this.call(products, BY_POSITION, context);
    return this.finishParts(partsObject.from(products), 0, context);
  }

  /** Runs the checks from `firstCheck` on, and then passes the object of parts to the target. */
  finishParts(parts: object, firstCheck: number, context: Context): unknown {
    const { checks = NONE, setters, callable } = this.target;
    for (let index = firstCheck; index < checks.length; index++) {
      const outcome = checks[index]?.(parts, context);
      if (outcome instanceof NoProduct)
        return andThen(outcome, () => this.finishParts(parts, index + 1, context));
    }
    const { inspector } = context.scope;
    if (inspector === undefined || !setters) return this.call(NONE, parts, context);
    inspector.beforeConstruct(callable, context.scope.planner);
    const outcome = this.call(NONE, parts, context);
    if (isInstance(outcome, this.prototype)) inspector.afterConstruct(callable, outcome as object, parts);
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
}
