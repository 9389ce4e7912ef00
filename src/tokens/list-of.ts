import { isIterable } from '../core/inspect';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import type { Context } from '../engine/context';
import { listCopier } from '../engine/copy';
import { gather } from '../engine/gather';
import { Failure, NoProduct } from '../engine/outcome';
import { COLLECTION, isText } from '../engine/place';
import type { Copy, Plan } from '../engine/plan';
import { wrongType } from '../engine/wrong-type';
import { takesAbsent } from '../readers/takes-absent';

/**
 * A token for an array, built from any iterable but a string. It reports every bad item, each under its
 * index. The same argument gives the same token.
 */
export function listOf<K extends Token>(token: K): Key<OutputOf<K>[], Iterable<InputOf<K>> & object> {
  return wrapper(
    'list',
    token,
    (name) => `${name.replace(/^.* .*/s, '($&)')}[]`,
    (item, planner) => new List(item, () => takesAbsent(token, planner)),
  );
}

export class List implements Plan {
  readonly copy: Copy | undefined;
  private keepsAbsent: boolean | undefined;

  constructor(
    readonly item: Plan,
    private readonly takesAbsent: () => boolean,
  ) {
    this.copy = item.primitive === undefined ? undefined : listCopier(item.primitive);
  }

  run(input: unknown, context: Context): unknown {
    try {
      const items = itemsOf(input, context);
      if (items instanceof Failure) return items;
      const inner = this.item.primitive ? context : context.inside(COLLECTION, input);
      if (
        context.state.texts &&
        items.includes(undefined) &&
        isText(context) &&
        !(this.keepsAbsent ??= this.takesAbsent())
      )
        return this.withoutAbsent(items, inner);
      const products = new Array<unknown>(items.length);
      for (let index = 0; index < products.length; index++) {
        const outcome = (products[index] = inner.part(this.item, items[index], index));
        if (outcome instanceof NoProduct) return this.resume(products, index, items, inner);
      }
      return products;
    } catch (thrown) {
      return this.threw(thrown, context);
    }
  }

  /** Builds the other items once `products[last]` has turned out to be a failure or pending. */
  resume(products: unknown[], last: number, items: readonly unknown[], context: Context): unknown {
    return gather(context, products, last, true, (index) => context.part(this.item, items[index], index));
  }

  /** Under `fromText` an empty item is left out, unless the token makes something of it. */
  private withoutAbsent(items: readonly unknown[], context: Context): unknown {
    const indexes = [...items.keys()].filter((index) => items[index] !== undefined);
    const start = (nth: number): unknown => context.part(this.item, items[indexes[nth] ?? 0], indexes[nth]);
    if (!indexes.length) return [];
    return gather(
      context,
      indexes.map((_, nth) => (nth ? undefined : start(0))),
      0,
      true,
      start,
    );
  }

  threw(thrown: unknown, context: Context): Failure {
    return context.caught(thrown, 'reading the list');
  }
}

/** Reads all before anything is built, so that an endless iterable costs no products. */
function itemsOf(input: unknown, context: Context): readonly unknown[] | Failure {
  const { maxItems } = context.scope;
  let items: unknown[] = [];
  if (Array.isArray(input)) items = input;
  else if (isIterable(input)) {
    for (const item of input) if (items.push(item) > maxItems) break;
  } else if (input !== undefined && input !== null && isText(context)) items = [input];
  else return wrongType(context, 'list', 'a list', input);
  if (items.length <= maxItems) return items;
  return context.refuse(
    { reason: 'tooLarge', limit: maxItems },
    `the list has over ${maxItems} items. Stream it with buildEach(), or raise maxItems with configure()`,
    'TOO_LARGE',
  );
}
