import { ancestorsOf, isClass, nameOf } from './core/inspect';
import type { OutputOf, Token } from './core/types';
import { propertyOf, castToTokenType } from './core/values';
import { assertToken } from './errors/registration-error';
import { listText, quote } from './errors/text';

type OptionalId = string | number | undefined;

interface StoredValue {
  readonly token: Token;
  readonly id: OptionalId;
  value: unknown;
}

/** The entries that a lookup of one token finds: the token's own entries and the entries of its subclasses. */
interface Group {
  readonly entries: Set<StoredValue>;
  readonly byId: Map<OptionalId, Map<Token, StoredValue>>;
}

/** The entries of a `TypeMap`, indexed by token and id. */
class Store {
  readonly entries = new Set<StoredValue>();
  readonly groups = new Map<Token, Group>();

  matches(token: Token, id: OptionalId): ReadonlyMap<Token, StoredValue> | undefined {
    return this.groups.get(token)?.byId.get(id);
  }

  find(token: Token, id: OptionalId): StoredValue | undefined {
    const matches = this.matches(token, id);
    const exact = matches?.get(token);
    if (exact || !matches) return exact;
    if (matches.size === 1) return [...matches.values()][0];
    const names = listText([...matches.keys()].map(nameOf));
    throw new Error(
      `The map has more than one ${describe(token, id)}: ${names}. Ask for one of these classes`,
    );
  }

  put(token: Token, value: unknown, id: OptionalId): void {
    const found = this.matches(token, id)?.get(token);
    if (found) {
      found.value = value;
      return;
    }
    const entry = { token, id, value };
    this.entries.add(entry);
    for (const type of tokenAndAncestors(token)) {
      const group: Group = this.groups.get(type) ?? { entries: new Set(), byId: new Map() };
      this.groups.set(type, group);
      group.entries.add(entry);
      group.byId.set(id, (group.byId.get(id) ?? new Map<Token, StoredValue>()).set(token, entry));
    }
  }
}

const STORE = Symbol('store');

/**
 * A collection keyed by token and optional id, which returns each value with the type of its token. Different tokens
 * may use the same id. Looking up a base class finds the value of a subclass, if exactly one subclass has that id.
 *
 * The id `1` differs from the id `"1"`.
 */
export class TypeMap {
  /** @internal */
  declare readonly [STORE]: Store;

  /** Creates an empty map. */
  constructor() {
    // The store is a symbol-keyed property, so that the map works behind a proxy such as Vue's `reactive()`. A
    // `#private` field would throw when read through the proxy, and the proxy could not track changes to it.
    Object.defineProperty(this, STORE, { value: new Store(), configurable: true });
  }

  /** The number of values. */
  get size(): number {
    return this[STORE].entries.size;
  }

  /**
   * Stores a value under its own class, and returns the value. Throws if a different value already has that class and
   * id. Use `set` to replace a value.
   */
  add<T extends object>(value: T, id?: string | number): T {
    // Read `constructor` from the prototype, because the data may have its own field with that name.
    const type = Object(value) === value && propertyOf(Object.getPrototypeOf(value), 'constructor');
    if (!isClass(type))
      throw new TypeError(`Cannot add ${quote(value)}: it has no class. Use set() with a token`);
    const found = this[STORE].matches(type, id)?.get(type);
    // Adding the same value again is allowed. If the map is behind a reactive proxy, `found.value` is a proxy of the
    // stored value and fails `===`. So also compare with the property descriptor, which holds the original value.
    if (found && found.value !== value && Object.getOwnPropertyDescriptor(found, 'value')?.value !== value) {
      throw new Error(`The map already has ${describe(type, id)}. Give another id, or replace it with set()`);
    }
    this[STORE].put(type, value, id);
    return value;
  }

  /** Stores a value under a token, replacing any value with the same token and id. Returns the map. */
  set<K extends Token>(token: K, value: OutputOf<K>, id?: string | number): this {
    assertToken(token, 'Cannot set a value');
    this[STORE].put(token, value, id);
    return this;
  }

  /** Returns the value with this token and id. Throws if there is no match, or if several subclasses match. */
  get<K extends Token>(token: K, id?: string | number): OutputOf<K> {
    const entry = this[STORE].find(token, id);
    if (entry) return castToTokenType(entry.value);
    const ids = [...(this[STORE].groups.get(token)?.byId.keys() ?? [])].map((known) =>
      known === undefined ? 'none' : quote(known),
    );
    throw new Error(
      `The map has no ${describe(token, id)}${ids.length ? `. Its ids are: ${listText(ids)}` : ''}`,
    );
  }

  /** Returns the value with this token and id, or `undefined` if there is none. Throws if several subclasses match. */
  find<K extends Token>(token: K, id?: string | number): OutputOf<K> | undefined {
    return castToTokenType(this[STORE].find(token, id)?.value);
  }

  /** Returns the value with this token and id. If there is none, calls `create`, and stores and returns the result. */
  getOrCreate<K extends Token>(token: K, create: () => OutputOf<K>, id?: string | number): OutputOf<K> {
    const entry = this[STORE].find(token, id);
    if (entry) return castToTokenType(entry.value);
    const value = create();
    this.set(token, value, id);
    return value;
  }

  /** Returns all the values stored under a token or its subclasses, in insertion order. */
  all<K extends Token>(token: K): OutputOf<K>[] {
    return castToTokenType(Array.from(this[STORE].groups.get(token)?.entries ?? [], ({ value }) => value));
  }

  /** Returns whether the token, or any of its subclasses, has a value with this id. */
  has(token: Token, id?: string | number): boolean {
    return this[STORE].matches(token, id) !== undefined;
  }

  /** Removes the value that `find` would return. Returns whether a value was removed. */
  delete(token: Token, id?: string | number): boolean {
    const entry = this[STORE].find(token, id);
    if (!entry) return false;
    for (const type of tokenAndAncestors(entry.token)) {
      const group = this[STORE].groups.get(type);
      const matches = group?.byId.get(id);
      group?.entries.delete(entry);
      matches?.delete(entry.token);
      if (!matches?.size) group?.byId.delete(id);
      if (!group?.entries.size) this[STORE].groups.delete(type);
    }
    return this[STORE].entries.delete(entry);
  }

  /** Yields a `[token, value, id]` tuple for each value, in insertion order. */
  *[Symbol.iterator](): IterableIterator<[token: Token, value: unknown, id: string | number | undefined]> {
    for (const { token, value, id } of this[STORE].entries) yield [token, value, id];
  }
}

function tokenAndAncestors(token: Token): Token[] {
  return isClass(token) ? [token, ...ancestorsOf(token)] : [token];
}

function describe(token: Token, id: OptionalId): string {
  return `${nameOf(token)} with ${id === undefined ? 'no id' : `the id ${quote(id)}`}`;
}
