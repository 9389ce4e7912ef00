import { isIterable } from '../core/inspect';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import type { Context } from '../engine/context';
import { gather } from '../engine/gather';
import { Failure, NoProduct } from '../engine/outcome';
import { COLLECTION } from '../engine/place';
import type { Plan } from '../engine/plan';
import { wrongType } from '../engine/wrong-type';

/**
 * A token for an array, built from any iterable but a string. It reports every bad item, each under its
 * index. The same argument gives the same token.
 */
export function listOf<K extends Token>(token: K): Key<OutputOf<K>[], Iterable<InputOf<K>> & object> {
  return wrapper(
    'list',
    token,
    (name) => `${name.replace(/^.* .*/s, '($&)')}[]`,
    (item) => new List(item),
  );
}

export class List implements Plan {
  constructor(readonly item: Plan) {}

  run(input: unknown, context: Context): unknown {
    try {
      const items = itemsOf(input, context);
      if (items instanceof Failure) return items;
      const inner = this.item.primitive ? context : context.inside(COLLECTION, input);
      const products = new Array<unknown>(items.length);
      for (let index = 0; index < products.length; index++) {
        const outcome = (products[index] = inner.part(this.item, items[index], index));
        if (outcome instanceof NoProduct) return this.goOn(products, index, items, inner);
      }
      return products;
    } catch (thrown) {
      return this.threw(thrown, context);
    }
  }

  /** Builds the other items once `products[last]` has turned out to be a failure or pending. */
  goOn(products: unknown[], last: number, items: readonly unknown[], context: Context): unknown {
    return gather(context, products, last, true, (index) => context.part(this.item, items[index], index));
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
  else if (!isIterable(input)) return wrongType(context, 'list', 'a list', input);
  else for (const item of input) if (items.push(item) > maxItems) break;
  if (items.length <= maxItems) return items;
  return context.refuse(
    { reason: 'tooLarge', limit: maxItems },
    `the list has over ${maxItems} items. Stream it with buildEach(), or raise maxItems with configure()`,
    'TOO_LARGE',
  );
}
