// The loop that builds the parts of an aggregate.
import { awaited, isInstance } from '../run/call';
import type { Context, Plan, Run } from '../run/context';
import { gatherAfter } from '../run/gather';
import { andThen, NoProduct } from '../run/outcome';
import { provenByToken } from '../tokens/casts';
import { isClass, isSchema, nameOf, needsNew } from '../tokens/inspect';
import type { Class, Token } from '../tokens/types';
import { isPolluted, isRecord, notARecord, type Field, type Fields } from './fields';

/** One part. With a field, the plan builds from its value, or the value is copied. With none, from the input. */
export class Part {
  constructor(
    readonly field: Field | undefined,
    readonly plan: Plan | undefined,
    readonly token?: Token,
  ) {}

  /** The input must be a record if the part has a field. */
  start(input: unknown, polluted: boolean, context: Context): unknown {
    const { field } = this;
    if (!field) return this.plan?.run(input, context);
    const value = field.read(provenByToken<Fields>(input), polluted, context);
    return value instanceof NoProduct ? value : this.fromField(field, value, context);
  }

  fromField({ name }: Field, value: unknown, context: Context): unknown {
    const { plan, token } = this;
    if (!plan) return value;
    // A key or a schema may make something of an absent field. A class's factory is not asked to.
    if (value !== undefined || !isClass(token) || isSchema(token)) return context.part(plan, value, name);
    return context
      .inside(name, value)
      .fail('INVALID_INPUT', `the field is missing, and ${nameOf(token)} needs it`);
  }
}

/** The class or function that is given the parts. */
export class Target {
  /** That of its instances, if it is a class. */
  readonly prototype: object | undefined;

  /** @param label What messages call it. */
  constructor(
    readonly callable: Class,
    readonly label: string,
  ) {
    this.prototype = needsNew(callable) ? provenByToken(callable.prototype) : undefined;
  }

  call(values: readonly unknown[], context: Context): unknown {
    const { callable, prototype } = this;
    try {
      const product: unknown = prototype
        ? Reflect.construct(callable, values)
        : Reflect.apply(callable, undefined, values);
      return isInstance(product, prototype) ? product : awaited(product, context, this.label);
    } catch (thrown) {
      return context.caught(thrown, this.label);
    }
  }
}

/** Builds every part, and hands their products to `finish`. If it reads fields, the input must be a record. */
export function fromParts(
  parts: readonly Part[],
  finish: (products: unknown[], context: Context) => unknown,
): Run {
  const readsFields = parts.some(({ field }) => field);
  const arraysToo = parts.some(({ field }) => field?.isIndex);

  function goOn(products: unknown[], last: number, input: unknown, context: Context): unknown {
    const polluted = isPolluted();
    const gathered = gatherAfter(context, products, last, false, (index) =>
      parts[index]?.start(input, polluted, context),
    );
    return andThen(gathered, (all: unknown[]) => finish(all, context));
  }

  return (input, context) => {
    if (readsFields && !isRecord(input, arraysToo)) return notARecord(input, arraysToo, context);
    const polluted = readsFields && isPolluted();
    const products = new Array<unknown>(parts.length);
    for (let index = 0; index < products.length; index++) {
      const outcome = (products[index] = parts[index]?.start(input, polluted, context));
      if (outcome instanceof NoProduct) return goOn(products, index, input, context);
    }
    return finish(products, context);
  };
}

/** Sets a key as data, even `__proto__`, to which an assignment would give another meaning. */
export function setKey(object: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') object[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}
