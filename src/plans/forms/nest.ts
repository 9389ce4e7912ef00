// The second pass of `fromText`, which turns flat names such as `items[0].sku` into the nested objects and lists that
// the tokens read.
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
  type FormEntry,
} from './entry';
import { conflict, FormError, inside, type Position } from './form-error';
import type { Layout } from './layout';
import { headOf, isIndex, mayBeNested, stepsOfName } from './names';
import { isItem, splitKeys, type SplitKeys } from './split';

const EXPECTED_LIST: Reason = { reason: 'type', expected: 'list' };

/** Converts the flat names in the inputs of one build to nested values. Throws a `FormError` if names conflict. */
export class Nester {
  /** Maps each array that was created from indexed names to the original index of each item. */
  readonly sentIndexes = new Map<unknown, readonly number[]>();
  /** Caches the result for each layout and object, so that a shared or cyclic object is read only once. */
  readonly #results = new Map<Layout, Map<object, unknown>>();

  constructor(
    private readonly cleaner: Cleaner,
    private readonly maxDepth: number,
  ) {}

  /** Converts a cleaned value to the structure that the layout describes. */
  nest(value: unknown, layout: Layout, position: Position): unknown {
    const unnested = this.cleaner.unnested?.get(value);
    if (!unnested || !isObject(value) || position.levels < 0) return value;
    if (!unnested.added && this.#staysFlat(value, layout)) return value;
    const results = this.#results.get(layout) ?? new Map<object, unknown>();
    // Skip the cache for the outermost object, because a factory may have changed that object between two builds.
    if (position.parent && results.has(value)) return results.get(value);
    this.#results.set(layout, results.set(value, value));
    try {
      const result = Array.isArray(value)
        ? this.#nestArray(value, layout, position)
        : this.#nestObject(value, unnested, layout, position);
      results.set(value, result);
      return result;
    } catch (thrown) {
      results.delete(value);
      throw thrown;
    }
  }

  /** Returns the values of an object whose keys are all indexes, in the order of the indexes. */
  listOfValues(object: object): unknown[] {
    return this.#listFromIndexes(entriesOf(object), { levels: this.maxDepth }, ([entry]) => entry?.value);
  }

  /**
   * Returns `true` if an object certainly needs no nesting. This is a fast path for rows with dots in their headings.
   */
  #staysFlat(object: object, layout: Layout): boolean {
    if (layout.has('items') || layout.has('opaque') || layout.has('choice') || !layout.values.takesText)
      return false;
    return Object.keys(object).every((name) => {
      if (this.#isUnnested(propertyOf(object, name))) return false;
      return !!layout.field(name) || !mayBeNested(name) || !layout.field(headOf(name) ?? name);
    });
  }

  /** Nests the names inside each item of an array. The array is copied only if an item changes. */
  #nestArray(array: unknown[], layout: Layout, position: Position): object {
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
    return copy ? this.#markCleaned(copy) : array;
  }

  /** Nests the names of an object. The object is copied only if the result differs. */
  #nestObject(sent: object, unnested: Unnested, outer: Layout, position: Position): object {
    if (outer.has('opaque') && !outer.isStructured && !unnested.added) {
      const object = this.#nestLazily(sent, unnested, outer, position);
      if (object) return object;
    }
    const entries = originalEntries(sent, unnested, position);
    const layout = outer.forObject(
      (path) => valueAt(sent, path) ?? (path.length > 1 ? tagAt(entries, path) : undefined),
    );
    if (outer.has('items') && !outer.has('values')) {
      const other = entries.find((entry) => !isItem(entry, layout));
      if (!other) return this.#buildList(entries, outer, position);
      // The object has named fields, so it is treated as the list's only item. An indexed name beside those fields
      // would be lost as an unknown field, so report a conflict.
      const item = entries.find(
        (entry) => isItem(entry, layout) && hasParts(entry) && !layout.mayRead(nextStep(entry)),
      );
      if (item) throw conflict(item.name, other.name, 'a list cannot also have fields', position);
    }

    const { visible, hidden, split } = splitKeys(entries, layout, !!position.parent?.parent);
    const valueOf = (key: string, group: FormEntry[]): unknown =>
      this.#buildValue(group, layout.child(key), inside(position, key));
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

    // A value may be readable both by its flat name and by its nested path. Only one of the two is enumerable, so that
    // `exact`, a dictionary and a spread see each value once.
    for (const [key, group] of hidden)
      if (group.some(hasValue) && !Object.hasOwn(object, key))
        defineLazily(object, key, false, () => valueOf(key, group));
    if (layout.has('opaque') || layout.has('schema'))
      for (const { name, value } of split.filter(hasValue))
        Object.defineProperty(object, name, { value, configurable: true, writable: true });
    // Record how to restore the flat names. User code may pass this object to another token, which nests them again.
    if (layout.has('opaque')) {
      const removed = [
        ...entries.filter((entry) => !hasValue(entry)),
        ...split.filter(({ steps }) => added.has(steps[0] ?? '')),
      ];
      this.cleaner.unnested?.set(object, { removed: removed.map(({ name, value }) => [name, value]), added });
    }
    return this.#markCleaned(object);
  }

  /**
   * A fast path of `#nestObject` for an object that only user code reads. Such code usually reads the flat names, so
   * each nested value is created only when it is read. Returns `undefined` if the fast path does not apply, because an
   * inner object needs nesting or a token uses `inherited`.
   */
  #nestLazily(sent: object, unnested: Unnested, layout: Layout, position: Position): object | undefined {
    if (layout.layouts.inherited.length) return undefined;
    const object: Record<string, unknown> = { ...sent };
    let groups: SplitKeys['hidden'] | undefined;
    for (const name of Object.keys(object)) {
      if (this.#isUnnested(object[name])) return undefined;
      const [head] = stepsOfName(name, position.levels) ?? [];
      if (typeof head !== 'string' || head in object) continue;
      defineLazily(object, head, false, () => {
        groups ??= splitKeys(originalEntries(sent, unnested, position), layout).hidden;
        return this.#buildValue(groups.get(head) ?? [], layout.child(head), inside(position, head));
      });
    }
    this.cleaner.unnested?.set(object, { removed: unnested.removed, added: new Map() });
    return this.#markCleaned(object);
  }

  #isUnnested(value: unknown): boolean {
    return isObject(value) && !!this.cleaner.unnested?.has(value);
  }

  /** Builds the value at one position of the result, from the entries whose names lead to that position. */
  #buildValue(entries: readonly FormEntry[], layout: Layout, position: Position): unknown {
    const [only] = entries;
    if (only && entries.length === 1 && isComplete(only))
      return isObject(only.value) ? this.nest(only.value, layout, position) : only.value;
    const whole = entries.filter((entry) => isComplete(entry) && hasValue(entry));
    const [first] = whole;
    const deeper = entries.find((entry) => !isComplete(entry) && hasValue(entry));
    if (!deeper) {
      if (whole.length < 2) return this.nest(first?.value, layout, position);
      // Two spellings of the same name, such as `a.b` and `a[b]`, count as a repeated name.
      return this.#listFromValues(whole, layout, position);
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
      // The qs parser nests brackets but not dots, so `to[city]=…&to.zip=…` arrives as an object and a flat name.
      if (!isPlainData(value) || Array.isArray(value))
        throw conflict(name, deeper.name, 'a value cannot also have parts', position);
      for (const entry of entriesOf(value)) parts.push(entry);
    }
    return this.#buildStructure(parts, deeper.name, layout, position);
  }

  /** Builds a list or an object from entries that all have another step. `name` is used in messages. */
  #buildStructure(parts: readonly FormEntry[], name: string, layout: Layout, position: Position): object {
    // If the token expects a single value, build the structure anyway, so that the token reports the wrong type.
    const known = layout.isStructured || layout.has('opaque') ? layout : layout.layouts.opaque;
    const indexed = parts.find((entry) => isListStep(nextStep(entry)) && hasValue(entry));
    const named = parts.find((entry) => !isListStep(nextStep(entry)) && hasValue(entry));
    const wantsObject = known.hasFields || known.has('values');
    const appended = parts.find((entry) => nextStep(entry) === null && hasValue(entry));
    if (indexed && named && (appended || (known.has('items') && !wantsObject && !known.has('opaque'))))
      throw conflict((appended ?? indexed).name, named.name, 'a list cannot also have fields', position);
    if (!named && (appended || known.has('items') || (!wantsObject && parts.every(fitsList))))
      return this.#buildList(
        parts.filter((entry) => isListStep(nextStep(entry))),
        known,
        position,
      );

    const own = known.forObject((path) => tagAt(parts, path));
    // Refuse `items[first].sku`. Otherwise it would become a single item with only the unknown field `first`.
    if (
      known.has('items') &&
      !wantsObject &&
      !own.has('choice') &&
      !parts.some((entry) => own.mayRead(keyOf(entry, own)))
    )
      throw new FormError(
        `expected an index in the name ${quote(named?.name ?? name)}`,
        EXPECTED_LIST,
        position,
      );
    return this.#buildObject(parts, own, position);
  }

  #buildObject(entries: readonly FormEntry[], layout: Layout, position: Position): object {
    const groups = new Map<string, FormEntry[]>();
    for (const entry of entries) {
      const key = keyOf(entry, layout);
      if (key !== null)
        add(groups, key, key === nextStep(entry) ? advance(entry) : { ...entry, taken: entry.steps.length });
    }
    const object: Record<string, unknown> = {};
    for (const [key, group] of groups) {
      if (!group.some(hasValue)) continue;
      const make = (): unknown => this.#buildValue(group, layout.child(key), inside(position, key));
      // A key that no token reads is built lazily, so that a conflict among its names causes no error.
      if (layout.mayRead(key) || group.every(isComplete)) setKey(object, key, make());
      else defineLazily(object, key, true, make);
    }
    return this.#markCleaned(object);
  }

  /** Builds a list from entries whose next step is an index or `[]`. */
  #buildList(entries: readonly FormEntry[], layout: Layout, position: Position): unknown[] {
    const appended = entries.find((entry) => nextStep(entry) === null && hasValue(entry));
    const indexed = entries.filter((entry) => nextStep(entry) !== null);
    if (!appended)
      return this.#listFromIndexes(indexed, position, (group, index) =>
        this.#buildValue(group, layout.item, inside(position, index)),
      );
    const other = indexed.find(hasValue);
    if (other) throw conflict(other.name, appended.name, 'give an index to every item or to none', position);
    const items = entries.filter((entry) => nextStep(entry) === null).map(advance);
    const open = items.find((entry) => !isComplete(entry) && hasValue(entry));
    if (open)
      throw new FormError(
        `the name ${quote(open.name)} does not say which item it belongs to. Put an index in the []`,
        EXPECTED_LIST,
        position,
      );
    return this.#listFromValues(items.filter(isComplete), layout, position);
  }

  /** Builds one list from the values of the entries. The value of a repeated name is an array, which is flattened. */
  #listFromValues(entries: readonly FormEntry[], layout: Layout, position: Position): unknown[] {
    const items = entries.flatMap(({ value }) =>
      Array.isArray(value) ? Array.from<unknown>(value) : [value],
    );
    return this.#markCleaned(
      items.map((item, index) => this.nest(item, layout.item, inside(position, index))),
    );
  }

  /** Builds a list with one item for each distinct index, sorted by index and with no gaps. */
  #listFromIndexes(
    entries: readonly FormEntry[],
    position: Position,
    itemOf: (group: FormEntry[], index: number) => unknown,
  ): unknown[] {
    const groups = new Map<number, FormEntry[]>();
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
    return this.#markCleaned(items);
  }

  /** Marks a result as cleaned. Otherwise an inner `fromText` would copy it and lose its non-enumerable properties. */
  #markCleaned<T extends object>(result: T): T {
    this.cleaner.results.set(result, result);
    return result;
  }
}

/** Returns whether the entry's next step is small enough to be a list index. A larger number is probably an id. */
const fitsList = (entry: FormEntry): boolean => !(Number(nextStep(entry)) > Number.MAX_SAFE_INTEGER);

/** Returns an object's entries with the original flat names restored. Changes that user code has made are kept. */
function originalEntries(object: object, { removed, added }: Unnested, position: Position): FormEntry[] {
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

/**
 * Defines a property whose value is created on first read, so that conflicting names throw only if the value is used.
 */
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
