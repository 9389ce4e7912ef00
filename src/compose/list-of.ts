import { fault } from '../errors/fault';
import { assertToken } from '../errors/registration-error';
import { quote } from '../errors/text';
import { provenByToken } from '../tokens/casts';
import { isIterable, nameOf } from '../tokens/inspect';
import { KeyToken } from '../tokens/key';
import { Link, planOf, type MakePart, type Planner } from '../tokens/plan';
import type { InputOf, Key, OutputOf, Token } from '../tokens/types';

const lists = new WeakMap<Token, KeyToken>();

/**
 * A token for an array, built from any iterable but a string. It reports every bad item, each under its
 * index. The same argument gives the same token.
 */
export function listOf<K extends Token>(token: K): Key<OutputOf<K>[], Iterable<InputOf<K>> & object> {
  assertToken(token, 'Cannot make a listOf');
  let list = lists.get(token);
  if (!list) {
    const item = nameOf(token);
    const planner: Planner = ({ maxItems }) => {
      const link = new Link(token);
      return planOf('reading the list', (input, runner) =>
        runner.gather(itemsOf(input, maxItems), makeItem, link, true),
      );
    };
    list = new KeyToken(item.includes(' ') ? `(${item})[]` : `${item}[]`, planner, [{ token }]);
    lists.set(token, list);
  }
  return provenByToken(list);
}

const makeItem: MakePart<unknown, Link> = (runner, item, link, index) => runner.nest(link, item, index);

/** Reads all before anything is built, so that an endless iterable costs no products. */
function itemsOf(input: unknown, maxItems: number): readonly unknown[] {
  let items: unknown[] = [];
  if (Array.isArray(input)) items = input;
  else if (!isIterable(input)) throw fault('INVALID_INPUT', `expected a list, got ${quote(input)}`);
  else for (const item of input) if (items.push(item) > maxItems) break;
  if (items.length <= maxItems) return items;
  throw fault(
    'TOO_LARGE',
    `the list has over ${maxItems} items. Stream it with buildEach(), or raise maxItems`,
  );
}
