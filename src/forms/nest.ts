// The second pass of `fromText`, which turns flat names such as `items[0].sku` into the nested objects and lists that
// the tokens read.
import { isObject, propertyOf } from '../core/values';
import { setKey, valueAt } from '../engine/input-access';
import type { Reason } from '../errors/problem';
import { quote } from '../errors/text';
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
import type { FormLayout } from './layout';
import { headOf, isIndex, mayBeNested, stepsOfName } from './names';
import { isItem, splitKeys, type SplitKeys } from './split';

const EXPECTED_LIST: Reason = { reason: 'type', expected: 'list' };

/** Converts the flat names in the inputs of one build to nested values. Throws a `FormError` if names conflict. */
export class Nester {
  /**
   * Maps each array that was made from indexed names to the indexes that the form used. `a[3]` and `a[7]` make an array
   * of two items, with the indexes `[3, 7]`. Issues are reported at those indexes.
   */
  readonly sentIndexes = new Map<unknown, readonly number[]>();
  /** Caches the result for each layout and object, so that a shared or cyclic object is read only once. */
  readonly #results = new Map<FormLayout, Map<object, unknown>>();

  constructor(
    private readonly cleaner: Cleaner,
    private readonly maxDepth: number,
  ) {}

  /** Converts a cleaned value to the structure that the layout describes. */
  nest(value: unknown, layout: FormLayout, position: Position): unknown {
    const unnested = this.cleaner.unnested?.get(value);
    if (!unnested || !isObject(value) || position.levels < 0) return value;
    if (!unnested.added && this.#staysFlat(value, layout)) return value;
    const results = this.#results.get(layout) ?? new Map<object, unknown>();
    // Do not use a cached result for the outermost object. A factory may pass the same object to `context.build` twice,
    // and modify the object in between.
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
   * Returns `true` if an object certainly needs no nesting. This is a fast path for CSV rows with a heading such as
   * `No. of items`, which has a dot but is not a path that any token reads.
   */
  #staysFlat(object: object, layout: FormLayout): boolean {
    if (layout.has('items') || layout.has('opaque') || layout.has('choice') || !layout.values.takesText)
      return false;
    return Object.keys(object).every((name) => {
      if (this.#isUnnested(propertyOf(object, name))) return false;
      return !!layout.field(name) || !mayBeNested(name) || !layout.field(headOf(name) ?? name);
    });
  }

  /** Nests the names inside each item of an array. The array is copied only if an item changes. */
  #nestArray(array: unknown[], layout: FormLayout, position: Position): object {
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
  #nestObject(sent: object, unnested: Unnested, outer: FormLayout, position: Position): object {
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
      // A list is expected, but this object has a key that is not an index, so it is treated as the list's only item.
      // If it also has an indexed name, as in `{ sku, '0.sku' }`, that item would be silently ignored. Report a
      // conflict instead.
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

    // A value may be readable both by its flat name (`object['a.b']`) and by its nested path (`object.a.b`). Only one
    // of the two is enumerable, so that code which lists the keys, such as `exact`, `recordOf` or a spread, sees the
    // value once.
    for (const [key, group] of hidden)
      if (group.some(hasValue) && !Object.hasOwn(object, key))
        defineLazily(object, key, false, () => valueOf(key, group));
    if (layout.has('opaque') || layout.has('schema'))
      for (const { name, value } of split.filter(hasValue))
        Object.defineProperty(object, name, { value, configurable: true, writable: true });
    // A user's function receives this object, and may pass it on to a token that expects a different structure. Record
    // the original flat names, so that they can then be restored and nested for that token.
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
   * A fast path of `#nestObject`, for an object that only a user's function reads. Such a function usually reads flat
   * names, as in `input['a.b']`. So the flat names stay, and the nested `input.a` is a getter that builds its value on
   * first use. Returns `undefined` if the fast path does not apply, because an inner object needs nesting or a token
   * uses `inherited`.
   */
  #nestLazily(sent: object, unnested: Unnested, layout: FormLayout, position: Position): object | undefined {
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
  #buildValue(entries: readonly FormEntry[], layout: FormLayout, position: Position): unknown {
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

  /**
   * Builds a list or an object from entries whose names continue below this position, as `to.city` and `to.zip` do
   * below `to`. `name` is one of those names, for use in messages.
   */
  #buildStructure(parts: readonly FormEntry[], name: string, layout: FormLayout, position: Position): object {
    // The token may expect a single value here, such as a string. Build the list or object anyway, with the layout that
    // accepts anything, so that the token itself reports the wrong type.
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
    // A list is expected, but the names have no index. `items.sku` is accepted as a list of one item. Refuse
    // `items[first].sku`, which would otherwise become one item whose only field is the unknown `first`.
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

  #buildObject(entries: readonly FormEntry[], layout: FormLayout, position: Position): object {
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
      // If no token reads this key, build its value only when it is accessed. Conflicting names under an unused key,
      // such as `x.a=1&x.a.b=2`, then cause no error.
      if (layout.mayRead(key) || group.every(isComplete)) setKey(object, key, make());
      else defineLazily(object, key, true, make);
    }
    return this.#markCleaned(object);
  }

  /** Builds a list from entries whose next step is an index or `[]`. */
  #buildList(entries: readonly FormEntry[], layout: FormLayout, position: Position): unknown[] {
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

  /**
   * Builds one list from the values of the entries. A name that was sent several times, as in `tags[]=a&tags[]=b`, is
   * one entry whose value is an array. Each element of that array becomes an item.
   */
  #listFromValues(entries: readonly FormEntry[], layout: FormLayout, position: Position): unknown[] {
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

  /**
   * Tells the `Cleaner` that this result is already clean. Otherwise a nested `fromText` would clean the result again,
   * and the copy that it makes would lose the non-enumerable properties.
   */
  #markCleaned<T extends object>(result: T): T {
    this.cleaner.results.set(result, result);
    return result;
  }
}

/**
 * Returns `false` if the entry's next step is a number above `Number.MAX_SAFE_INTEGER`. Such a number is probably an id
 * that serves as an object key, rather than a list index.
 */
const fitsList = (entry: FormEntry): boolean => !(Number(nextStep(entry)) > Number.MAX_SAFE_INTEGER);

/**
 * Returns an object's entries as the form sent them: it restores the keys that `fromText` removed, and leaves out the
 * nested values that `fromText` added. If user code has since set a property, its new value is kept.
 */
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
