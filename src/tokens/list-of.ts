import { isIterable } from '../core/inspect';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import type { Context } from '../engine/context';
import { listCopier } from '../engine/copy';
import { gather } from '../engine/gather';
import { Failure, NoProduct } from '../engine/outcome';
import { COLLECTION, isText } from '../engine/place';
import type { Copy, Plan, Planner } from '../engine/plan';
import type { ListOfItems } from '../engine/text-input';
import { wrongType } from '../engine/wrong-type';

/**
 * Returns a token that builds an array from any iterable except a string. Each item is built with `token`, and its
 * issues are reported under its index. Calls with the same argument return the same token.
 */
export function listOf<K extends Token>(token: K): Key<OutputOf<K>[], Iterable<InputOf<K>> & object> {
  return wrapper(
    'list',
    token,
    (name) => `${name.replace(/^.* .*/s, '($&)')}[]`,
    (item, planner) => new List(item, token, planner),
  );
}

export class List implements Plan, ListOfItems {
  readonly copy: Copy | undefined;

  constructor(
    readonly item: Plan,
    readonly itemToken: Token,
    readonly planner: Planner,
  ) {
    this.copy = item.primitive === undefined ? undefined : listCopier(item.primitive);
  }

  run(input: unknown, context: Context): unknown {
    try {
      const items = itemsOf(input, context);
      if (items instanceof Failure) return items;
      const inner = this.item.primitive ? context : context.inside(COLLECTION, input);
      const fromForm = context.state.texts?.buildList(this, items, inner);
      if (fromForm !== undefined) return fromForm;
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

  /** Builds the items after index `last`, once the item at `last` has failed or is waiting for an async result. */
  resume(products: unknown[], last: number, items: readonly unknown[], context: Context): unknown {
    return gather(context, products, last, true, (index) => context.part(this.item, items[index], index));
  }

  threw(thrown: unknown, context: Context): Failure {
    return context.caught(thrown, 'reading the list');
  }
}

/**
 * Returns the input's items as an array. All the items are read before any is built, so that an endless iterable fails
 * the `maxItems` limit before any factory runs.
 */
function itemsOf(input: unknown, context: Context): readonly unknown[] | Failure {
  const { maxItems } = context.scope;
  let items: unknown[] = [];
  if (Array.isArray(input)) items = input;
  else if (isIterable(input)) {
    for (const item of input) if (items.push(item) > maxItems) break;
  } else if (input !== undefined && input !== null && isText(context))
    items = context.state.texts?.indexedItems(input) ?? [input];
  else return wrongType(context, 'list', 'a list', input);
  if (items.length <= maxItems) return items;
  return context.refuse(
    { reason: 'tooLarge', limit: maxItems },
    `the list has over ${maxItems} items. Stream it with buildEach(), or raise maxItems with configure()`,
    'TOO_LARGE',
  );
}
