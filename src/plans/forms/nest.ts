// The second pass of `fromText`: it turns names such as `items[0].sku` into the objects and lists that the tokens read.
import { isObject, propertyOf } from '../../core/values';
import { setKey, valueAt } from '../../engine/input-access';
import type { Reason } from '../../errors/problem';
import { quote } from '../../errors/text';
import { isPlainData, type Cleaner, type Pair, type Unnested } from './clean';
import {
  add,
  advance,
  entriesOf,
  hasParts,
  hasValue,
  isComplete,
  isListStep,
  keyOf,
  nextStep,
  tagAt,
  type Entry,
} from './entry';
import { conflict, FormError, inside, type Position } from './form-error';
import type { Layout } from './layout';
import { headOf, isIndex, mayBeNested, stepsOfName } from './names';
import { isItem, splitKeys, type SplitKeys } from './split';

const NO_LIST: Reason = { reason: 'type', expected: 'list' };

/** Nests the inputs of one build. Each method throws a `FormError` for names that conflict. */
export class Nester {
  /** The indexes that were sent for each array that was made from indexed names. */
  readonly sentIndexes = new Map<unknown, readonly number[]>();
  /** The result for each object and layout so far, so that a shared or cyclic object is read once. */
  readonly #results = new Map<Layout, Map<object, unknown>>();

  constructor(
    private readonly cleaner: Cleaner,
    private readonly maxDepth: number,
  ) {}

  /** Returns a cleaned value in the form that the layout reads. */
  nest(value: unknown, layout: Layout, position: Position): unknown {
    const unnested = this.cleaner.unnested?.get(value);
    if (!unnested || !isObject(value) || position.levels < 0) return value;
    if (!unnested.added && this.#staysFlat(value, layout)) return value;
    const results = this.#results.get(layout) ?? new Map<object, unknown>();
    // The outermost object is read again, because a factory may have changed that object between two of its parts.
    if (position.parent && results.has(value)) return results.get(value);
    this.#results.set(layout, results.set(value, value));
    try {
      const result = Array.isArray(value)
        ? this.#sentArray(value, layout, position)
        : this.#sentObject(value, unnested, layout, position);
      results.set(value, result);
      return result;
    } catch (thrown) {
      results.delete(value);
      throw thrown;
    }
  }

  /** Returns the values of an object whose keys are all indexes, in the order of the indexes. */
  listOfValues(object: object): unknown[] {
    return this.#indexed(entriesOf(object), { levels: this.maxDepth }, ([entry]) => entry?.value);
  }

  /** Returns whether an object surely needs no change. This is a shortcut for a table with dots in its headings. */
  #staysFlat(object: object, layout: Layout): boolean {
    if (layout.has('items') || layout.has('opaque') || layout.has('choice') || !layout.values.takesText)
      return false;
    return Object.keys(object).every((name) => {
      if (this.#isUnnested(propertyOf(object, name))) return false;
      return !!layout.field(name) || !mayBeNested(name) || !layout.field(headOf(name) ?? name);
    });
  }

  /** Nests the items of an array that was sent as an array. */
  #sentArray(array: unknown[], layout: Layout, position: Position): object {
    let copy: unknown[] | undefined;
    for (const [key, value] of Object.entries(array)) {
      if (!isIndex(key) || !isObject(value)) continue;
      const item = this.nest(
        value,
        layout.has('items') ? layout.item : layout.child(key),
        inside(position, Number(key)),
      );
      if (item !== value) (copy ??= array.slice())[Number(key)] = item;
    }
    if (copy && layout.has('opaque')) this.cleaner.unnested?.set(copy, { removed: [] });
    return copy ? this.#finished(copy) : array;
  }

  /** Nests an object that was sent as an object. The object is copied only if the result differs. */
  #sentObject(sent: object, unnested: Unnested, outer: Layout, position: Position): object {
    if (outer.has('opaque') && !outer.isStructured && !unnested.added) {
      const object = this.#forUserCode(sent, unnested, outer, position);
      if (object) return object;
    }
    const entries = sentEntries(sent, unnested, position);
    const layout = outer.forObject(
      (path) => valueAt(sent, path) ?? (path.length > 1 ? tagAt(entries, path) : undefined),
    );
    if (outer.has('items') && !outer.has('values')) {
      const other = entries.find((entry) => !isItem(entry, layout));
      if (!other) return this.#list(entries, outer, position);
      // The object is a list of one, in which such an item would be an unknown field.
      const item = entries.find(
        (entry) => isItem(entry, layout) && hasParts(entry) && !layout.mayRead(nextStep(entry)),
      );
      if (item) throw conflict(item.name, other.name, 'a list cannot also have fields', position);
    }

    const { visible, hidden, split } = splitKeys(entries, layout, !!position.parent?.parent);
    const valueOf = (key: string, group: Entry[]): unknown =>
      this.#value(group, layout.child(key), inside(position, key));
    const object: Record<string, unknown> = {};
    const added = new Map<string, unknown>();
    let changed = split.length > 0 || hidden.size > 0 || !!unnested.added;
    for (const [key, group] of visible) {
      const value = valueOf(key, group);
      if (value === undefined) continue;
      setKey(object, key, value);
      changed ||= isObject(value) && value !== group[0]?.value;
      if (isObject(value) && !group.some((entry) => entry.name === key && hasValue(entry)))
        added.set(key, value);
    }
    if (!changed) return sent;

    // The second spelling of a name is not enumerable, so `exact`, a dictionary and a spread see each value once.
    for (const [key, group] of hidden)
      if (group.some(hasValue) && !Object.hasOwn(object, key))
        defineLazily(object, key, false, () => valueOf(key, group));
    if (layout.has('opaque') || layout.has('schema'))
      for (const { name, value } of split.filter(hasValue))
        Object.defineProperty(object, name, { value, configurable: true, writable: true });
    // User code may pass this object on to a token, and the names are then nested again for that token.
    if (layout.has('opaque')) {
      const removed = [
        ...entries.filter((entry) => !hasValue(entry)),
        ...split.filter(({ steps }) => added.has(steps[0] ?? '')),
      ];
      this.cleaner.unnested?.set(object, { removed: removed.map(({ name, value }) => [name, value]), added });
    }
    return this.#finished(object);
  }

  /**
   * Returns the result of `#sentObject` for an object that only user code reads, unless an object inside needs nesting.
   * Such code mostly reads the names as they stand, so the names are grouped only when a nested value is read.
   */
  #forUserCode(sent: object, unnested: Unnested, layout: Layout, position: Position): object | undefined {
    if (layout.layouts.inherited.length) return undefined;
    const object: Record<string, unknown> = { ...sent };
    let groups: SplitKeys['hidden'] | undefined;
    for (const name of Object.keys(object)) {
      if (this.#isUnnested(object[name])) return undefined;
      const [head] = stepsOfName(name, position.levels) ?? [];
      if (typeof head !== 'string' || head in object) continue;
      defineLazily(object, head, false, () => {
        groups ??= splitKeys(sentEntries(sent, unnested, position), layout).hidden;
        return this.#value(groups.get(head) ?? [], layout.child(head), inside(position, head));
      });
    }
    this.cleaner.unnested?.set(object, { removed: unnested.removed, added: new Map() });
    return this.#finished(object);
  }

  #isUnnested(value: unknown): boolean {
    return isObject(value) && !!this.cleaner.unnested?.has(value);
  }

  /** Returns the value at the place that all these entries have reached. */
  #value(entries: readonly Entry[], layout: Layout, position: Position): unknown {
    const [only] = entries;
    if (only && entries.length === 1 && isComplete(only))
      return isObject(only.value) ? this.nest(only.value, layout, position) : only.value;
    const whole = entries.filter((entry) => isComplete(entry) && hasValue(entry));
    const [first] = whole;
    const deeper = entries.find((entry) => !isComplete(entry) && hasValue(entry));
    if (!deeper) {
      if (whole.length < 2) return this.nest(first?.value, layout, position);
      // Two spellings of one name count as a repeated name.
      return this.#items(whole, layout, position);
    }
    if (position.levels <= 0) {
      const limit = this.maxDepth;
      throw new FormError(
        `the name ${quote(deeper.name)} is nested over ${limit} levels deep`,
        { reason: 'tooDeep', limit },
        position,
      );
    }

    const parts = entries.filter((entry) => !isComplete(entry));
    for (const { name, value } of whole) {
      // qs nests brackets and leaves dots, so `to[city]=…&to.zip=…` arrives as an object and a name.
      if (!isPlainData(value) || Array.isArray(value))
        throw conflict(name, deeper.name, 'a value cannot also have parts', position);
      for (const entry of entriesOf(value)) parts.push(entry);
    }
    return this.#structure(parts, deeper.name, layout, position);
  }

  /** Returns the list or the object for entries that all have a next step. `name` is for messages. */
  #structure(parts: readonly Entry[], name: string, layout: Layout, position: Position): object {
    // A token for a single value gets the structure too, and refuses it.
    const known = layout.isStructured || layout.has('opaque') ? layout : layout.layouts.opaque;
    const indexed = parts.find((entry) => isListStep(nextStep(entry)) && hasValue(entry));
    const named = parts.find((entry) => !isListStep(nextStep(entry)) && hasValue(entry));
    const wantsObject = known.hasFields || known.has('values');
    const appended = parts.find((entry) => nextStep(entry) === null && hasValue(entry));
    if (indexed && named && (appended || (known.has('items') && !wantsObject && !known.has('opaque'))))
      throw conflict((appended ?? indexed).name, named.name, 'a list cannot also have fields', position);
    if (!named && (appended || known.has('items') || (!wantsObject && parts.every(fitsList))))
      return this.#list(
        parts.filter((entry) => isListStep(nextStep(entry))),
        known,
        position,
      );

    const own = known.forObject((path) => tagAt(parts, path));
    // Taken as a list of one, `items[first].sku` would be an item whose only field is unknown.
    if (
      known.has('items') &&
      !wantsObject &&
      !own.has('choice') &&
      !parts.some((entry) => own.mayRead(keyOf(entry, own)))
    )
      throw new FormError(`expected an index in the name ${quote(named?.name ?? name)}`, NO_LIST, position);
    return this.#object(parts, own, position);
  }

  #object(entries: readonly Entry[], layout: Layout, position: Position): object {
    const groups = new Map<string, Entry[]>();
    for (const entry of entries) {
      const key = keyOf(entry, layout);
      if (key !== null)
        add(groups, key, key === nextStep(entry) ? advance(entry) : { ...entry, taken: entry.steps.length });
    }
    const object: Record<string, unknown> = {};
    for (const [key, group] of groups) {
      if (!group.some(hasValue)) continue;
      const make = (): unknown => this.#value(group, layout.child(key), inside(position, key));
      // A conflict among names that no token reads is harmless.
      if (layout.mayRead(key) || group.every(isComplete)) setKey(object, key, make());
      else defineLazily(object, key, true, make);
    }
    return this.#finished(object);
  }

  /** Returns the list for entries whose next step is an index or `[]`. */
  #list(entries: readonly Entry[], layout: Layout, position: Position): unknown[] {
    const appended = entries.find((entry) => nextStep(entry) === null && hasValue(entry));
    const indexed = entries.filter((entry) => nextStep(entry) !== null);
    if (!appended)
      return this.#indexed(indexed, position, (group, index) =>
        this.#value(group, layout.item, inside(position, index)),
      );
    const other = indexed.find(hasValue);
    if (other) throw conflict(other.name, appended.name, 'give an index to every item or to none', position);
    const items = entries.filter((entry) => nextStep(entry) === null).map(advance);
    const open = items.find((entry) => !isComplete(entry) && hasValue(entry));
    if (open)
      throw new FormError(
        `the name ${quote(open.name)} does not say which item it belongs to. Put an index in the []`,
        NO_LIST,
        position,
      );
    return this.#items(items.filter(isComplete), layout, position);
  }

  /** Returns the values of the entries as one list. A repeated name has an array as its value. */
  #items(entries: readonly Entry[], layout: Layout, position: Position): unknown[] {
    const items = entries.flatMap(({ value }) =>
      Array.isArray(value) ? Array.from<unknown>(value) : [value],
    );
    return this.#finished(items.map((item, index) => this.nest(item, layout.item, inside(position, index))));
  }

  /** Returns one item for each index, in their order and without gaps. */
  #indexed(
    entries: readonly Entry[],
    position: Position,
    itemOf: (group: Entry[], index: number) => unknown,
  ): unknown[] {
    const groups = new Map<number, Entry[]>();
    for (const entry of entries) {
      const index = Number(nextStep(entry));
      const limit = Number.MAX_SAFE_INTEGER;
      if (index > limit)
        throw new FormError(
          `the index in the name ${quote(entry.name)} is over ${limit}`,
          { reason: 'tooLarge', limit },
          position,
        );
      const [other] = groups.get(index) ?? [];
      if (other && other.steps[other.taken - 1] !== nextStep(entry))
        throw conflict(other.name, entry.name, 'they spell one index in two ways', position);
      add(groups, index, advance(entry));
    }
    const indexes = [...groups.keys()].sort((a, b) => a - b);
    const items = indexes.map((index) => itemOf(groups.get(index) ?? [], index));
    this.sentIndexes.set(items, indexes);
    return this.#finished(items);
  }

  /** Keeps a `fromText` further in from cleaning the result again, which would lose what is not enumerable. */
  #finished<T extends object>(result: T): T {
    this.cleaner.results.set(result, result);
    return result;
  }
}

/** Returns whether the next step can be an index for user code. A longer number is more likely an id. */
const fitsList = (entry: Entry): boolean => !(Number(nextStep(entry)) > Number.MAX_SAFE_INTEGER);

/** Returns the entries of an object as they were sent, with any changes that user code has made since. */
function sentEntries(object: object, { removed, added }: Unnested, position: Position): Entry[] {
  const own: Pair[] = Object.entries(object).filter(
    ([key, value]) => !added?.has(key) || added.get(key) !== value,
  );
  const restored = removed.filter(
    ([key]) => added?.has(key) || !Object.prototype.propertyIsEnumerable.call(object, key),
  );
  return [...own, ...restored].map(([name, value]) => ({
    name,
    steps: stepsOfName(name, position.levels) ?? [name],
    taken: 0,
    value,
  }));
}

/** Defines a property whose value is made when it is first read, so that only a reader meets a conflict inside. */
function defineLazily(object: object, key: string, enumerable: boolean, make: () => unknown): void {
  let made: { value: unknown } | undefined;
  Object.defineProperty(object, key, {
    enumerable,
    configurable: true,
    get: () => (made ??= { value: make() }).value,
    set(value: unknown) {
      Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
    },
  });
}
