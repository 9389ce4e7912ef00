// A naive registry, which keeps lists and searches them on every call. It shares no code with the library.
// A token is a name: `Key`, a family (`Family`, `Base`), a subclass of `Base`, or `owner:tag` for a named key.

/** The tag that each subclass may be registered with. */
export const SUBCLASS_TAGS = { First: 'x', Second: 'x', Third: 'y' };
export const FAMILIES = ['Family', 'Base'];

const refuse = (code) => {
  throw Object.assign(new Error(code), { code });
};

/** Returns the named key that a registration competes for, or `undefined` if the registration has no tag. */
function nameOf({ token, isTagged }) {
  if (token.includes(':')) return token;
  return isTagged ? `Base:${SUBCLASS_TAGS[token]}` : undefined;
}

/** Returns the entry with the highest priority. Of equal priorities, the later entry has replaced the earlier. */
const best = (entries, order) =>
  entries.toSorted((a, b) => b.priority - a.priority || b[order] - a[order])[0];

export class ReferenceRegistry {
  entries = [];
  wrappers = [];
  /** The names that have a variant here, in the order of registration. */
  names = [];
  products = [];
  children = [];
  isDisposed = false;

  /** @param disposed Receives the id of each product that is disposed. */
  constructor(
    readonly disposed,
    readonly parent?,
  ) {}

  /** This registry and its ancestors, the nearest first. */
  get chain() {
    return [this, ...(this.parent?.chain ?? [])];
  }

  assertOpen() {
    if (this.chain.some(({ isDisposed }) => isDisposed)) refuse('DISPOSED');
  }

  createScope() {
    this.assertOpen();
    this.children.push(new ReferenceRegistry(this.disposed, this));
    return this.children.at(-1);
  }

  register({ id, token, isTagged, priority, replace, owns }) {
    this.assertOpen();
    if (Number.isNaN(priority)) refuse('INVALID_FACTORY');
    if (isTagged && !(token in SUBCLASS_TAGS)) refuse('INVALID_TOKEN');
    const peers = this.entries.filter((entry) => entry.priority === priority);
    const replaced = peers.find((entry) => entry.token === token);
    const name = nameOf({ token, isTagged });
    if (replaced && !replace) refuse('DUPLICATE_FACTORY');
    if (name && !replace && peers.some((entry) => entry.name === name)) refuse('DUPLICATE_TAG');
    // A replacement with no tag keeps the tag of the class.
    const tag = name ? { name, taggedAt: id } : { name: replaced?.name, taggedAt: replaced?.taggedAt };
    // A variant that loses its tag to a replacement never gets the tag back. A name is then no longer registered.
    const losers = peers.filter((entry) => name && entry.name === name);
    for (const entry of losers) entry.name = undefined;
    this.entries = [
      ...this.entries.filter((entry) => entry !== replaced && (entry.name || !entry.token.includes(':'))),
      { id, token, priority, owns, ...tag },
    ];
    if (name && !this.names.includes(name)) this.names.push(name);
  }

  unregister(token, id) {
    this.assertOpen();
    const { length } = this.entries;
    this.entries = this.entries.filter(
      (entry) => entry.token !== token || (id !== undefined && entry.id !== id),
    );
    this.names = this.names.filter((name) => this.entries.some((entry) => entry.name === name));
    return this.entries.length < length;
  }

  wrap(token, id, form) {
    this.assertOpen();
    if (form === 'nothing') refuse('INVALID_FACTORY');
    this.wrappers.push({ token, id });
  }

  variantsOf(owner) {
    const names = this.chain.toReversed().flatMap(({ names }) => names.map((name) => name.split(':')));
    return [...new Set(names.filter(([each]) => each === owner).map(([, tag]) => tag))];
  }

  build(token, input) {
    this.assertOpen();
    return this.chain
      .toReversed()
      .flatMap(({ wrappers }) => wrappers.filter((wrapper) => wrapper.token === token))
      .reduce((inner, { id }) => ({ wrapper: id, inner }), this.buildUnwrapped(token, input));
  }

  buildUnwrapped(token, input) {
    if (FAMILIES.includes(token))
      return this.variantsOf(token).includes(input.type)
        ? this.build(`${token}:${input.type}`, input)
        : refuse('UNKNOWN_TAG');
    const entry = token.includes(':') ? this.nearest('name', token) : this.nearest('token', token);
    if (!entry) refuse('MISSING_FACTORY');
    if (entry.token !== token) return this.build(entry.token, input);
    if (entry.owns) this.products.push(input.id);
    return { factory: entry.id, id: input.id };
  }

  nearest(property, value) {
    const found = this.chain.map(({ entries }) => entries.filter((entry) => entry[property] === value));
    return best(found.find(({ length }) => length) ?? [], 'taggedAt');
  }

  dispose() {
    this.isDisposed = true;
    for (const child of this.children) child.dispose();
    this.disposed.push(...this.products.splice(0).reverse());
  }
}
