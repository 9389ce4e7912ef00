import { isFamily } from '../core/definition';
import { ancestorsOf, isClass, isSchema, nameOf } from '../core/inspect';
import { ownDefinitionOf } from '../core/key-token';
import { findNamedKey, NamedKey } from '../core/named-key';
import type { Class, Tag, Token } from '../core/types';
import { duplicateTag } from '../errors/messages';
import { refuse, RegistrationError } from '../errors/registration-error';
import type { FactoryOptions } from './options';
import { duplicateFactory, isOwnKey, type Registration } from './registration';
import { basesOf, ranked, rivalsAt, TagIndex, type TagClaim } from './tags';
import type { Wrapping } from './wrapping';

/**
 * A registration as a table stores it. Its tags are in `claim`, and not in `options`. A replacement that names no tag
 * keeps the claim of the entry before it.
 */
interface StoredRegistration extends Registration {
  readonly claim: TagClaim | undefined;
  /** The options `schema` and `dispose` of the registration that this one has replaced. */
  readonly replaced: Guards | undefined;
}

/** The options that an override does not inherit, and probably needs. */
type Guards = Pick<FactoryOptions, 'schema' | 'dispose'>;

/**
 * The registrations of one scope. A lookup falls back to the parent's table. Most scopes register nothing, so the maps
 * are created on demand.
 */
export class Table {
  /** The entries of each token. The first entry is the one in effect. */
  #entries: Map<unknown, readonly StoredRegistration[]> | undefined;
  /**
   * The entries of the classes that have lost all their tags to replacements, as in a hot reload. Such a class can still
   * be built directly, but the table neither lists it nor keeps it from being garbage-collected.
   */
  #replaced: WeakMap<object, readonly StoredRegistration[]> | undefined;
  #tags: TagIndex | undefined;
  #wrappings: Map<Token, readonly Wrapping[]> | undefined;
  #count = 0;
  #removals = 0;
  #hasOnlyFactories: boolean | undefined;

  constructor(private readonly parent: Table | undefined) {}

  get empty(): boolean {
    return !this.#entries?.size && !this.#wrappings?.size && !this.#replaced;
  }

  /** Whether this table's own registrations are all functions, objects or classes that refer to no other token. */
  get hasOnlyFactories(): boolean {
    return (this.#hasOnlyFactories ??= [...(this.#entries?.values() ?? [])]
      .flat()
      .every(
        ({ form, options: { schema, uses } }) =>
          form.kind !== 'token' && !uses && (!schema || isSchema(schema)),
      ));
  }

  own(token: unknown): Registration | undefined {
    return (this.#entries?.get(token) ?? this.#replaced?.get(token as object))?.[0];
  }

  find(token: unknown): Registration | undefined {
    return this.own(token) ?? this.parent?.find(token);
  }

  /** Returns all registrations of a token in this table and its parents, also those that are overridden. */
  listed(token: Token): Registration[] {
    return [...(this.#entries?.get(token) ?? []), ...(this.parent?.listed(token) ?? [])];
  }

  /** How many times this table and its parents have changed or removed a token's registrations. */
  get removals(): number {
    return this.#removals + (this.parent?.removals ?? 0);
  }

  tokens(): Token[] {
    const own = (this.#entries?.keys() ?? []) as Iterable<Token>;
    return [...new Set([...(this.parent?.tokens() ?? []), ...own])];
  }

  /** Returns the options of the registrations that the token's registration hides in its own table, or has replaced. */
  overriddenOptionsOf(token: Token): Guards[] {
    const [first, ...hidden] = this.#entriesOf(token);
    if (!first) return this.parent?.overriddenOptionsOf(token) ?? [];
    return [first.replaced ?? {}, ...hidden.map(({ options }) => options)];
  }

  /** Returns the tokens under which this table or a parent has tags. */
  bases(): Token[] {
    return [...(this.parent?.bases() ?? []), ...(this.#tags?.bases() ?? [])];
  }

  wrap(wrapping: Wrapping): void {
    const wrappings = (this.#wrappings ??= new Map<Token, readonly Wrapping[]>());
    wrappings.set(wrapping.token, [...(wrappings.get(wrapping.token) ?? []), wrapping]);
  }

  /** Returns a token's wrappers from the innermost to the outermost. A parent's wrappers are inside this table's. */
  wrappingsOf(token: Token): readonly Wrapping[] {
    const [inherited, own] = [this.parent?.wrappingsOf(token) ?? [], this.#wrappings?.get(token)];
    return own ? [...inherited, ...own] : inherited;
  }

  /** Returns the tokens that have a wrapper in this table or a parent. */
  wrapped(): Token[] {
    return [...(this.parent?.wrapped() ?? []), ...(this.#wrappings?.keys() ?? [])];
  }

  /** Returns a token's tags as the user wrote them, so that a number is still a number. */
  tagsOf(token: Token): Tag[] {
    return [...(this.#claimOfToken(token)?.tags.values() ?? [])];
  }

  /** Adds the registrations atomically: if any of them is refused, this throws and adds none. */
  add(registrations: readonly Registration[]): void {
    const before = new Map(registrations.map(({ token }) => [token, this.#entriesOf(token)]));
    try {
      for (const registration of registrations) this.#store(registration.token, this.#merged(registration));
      for (const registration of registrations) this.#checkTags(registration);
    } catch (thrown) {
      for (const [token, entries] of before) this.#keepOnly(token, entries);
      throw thrown;
    }
    for (const { token, priority, options } of registrations) {
      const claim =
        options.replace && this.#entriesOf(token).find((entry) => entry.priority === priority)?.claim;
      if (claim) this.#takeOver(claim);
    }
  }

  /**
   * Removes the token's registrations, or only those of `source`, which may also be the function that added a wrapper.
   * Returns whether there was any.
   */
  remove(token: Token, source: unknown): boolean {
    const wrappings = this.#wrappings?.get(token) ?? [];
    const others = wrappings.filter(({ wrap }) => wrap !== source);
    if (others.length) this.#wrappings?.set(token, others);
    else this.#wrappings?.delete(token);
    const entries = this.#entriesOf(token);
    const kept = entries.filter((entry) => source !== undefined && entry.source !== source);
    this.#keepOnly(token, kept);
    return kept.length < entries.length || others.length < wrappings.length;
  }

  /** Returns the variants of `base` that have the tag. More than one result means a duplicate tag. */
  variantsFor(base: Token, tag: string): Token[] {
    const claims = this.#claimsOn(base, tag, this);
    return rivalsAt(claims[0]?.priority, claims);
  }

  /** Returns every tag under `base`, with the variants that have that tag. A parent's tags come first. */
  variantsOf(base: Token): [tag: string, tokens: Token[]][] {
    return [...new Set(this.#tagsUnder(base))]
      .map((tag): [string, Token[]] => [tag, this.variantsFor(base, tag)])
      .filter(([, tokens]) => tokens.length);
  }

  /** Returns whether the token is a class that is registered with its own `subtypeOf`. */
  #isFamily(type: Token): boolean {
    return isFamily(type, ownDefinitionOf(this.find(type)?.source));
  }

  #claimOfToken(token: Token): TagClaim | undefined {
    return this.#tags?.get(token) ?? (this.parent && this.parent.#claimOfToken(token));
  }

  #entriesOf(token: Token): readonly StoredRegistration[] {
    return this.#entries?.get(token) ?? this.#replaced?.get(token) ?? [];
  }

  #store(token: Token, entries: readonly StoredRegistration[]): void {
    this.#hasOnlyFactories = undefined;
    this.#replaced?.delete(token);
    if (this.#entries?.has(token)) this.#removals++;
    if (entries.length) (this.#entries ??= new Map()).set(token, entries);
    else this.#entries?.delete(token);
    const [claim] = ranked(entries.map((entry) => entry.claim));
    if (claim) this.#tags ??= new TagIndex();
    this.#tags?.set(token, claim);
  }

  #keepOnly(token: Token, entries: readonly StoredRegistration[]): void {
    const before = this.#entriesOf(token);
    this.#store(token, entries);
    for (const entry of before) if (entry.claim && !entries.includes(entry)) this.#tags?.forget(entry.claim);
  }

  /** Takes the tags of a claim with `replace` away from the earlier claims of the same family and priority. */
  #takeOver({ token, tags, priority, order }: TagClaim): void {
    const base = this.#baseOf(token);
    for (const tag of tags.keys())
      for (const rival of this.#tags?.claimsOn(base, tag) ?? [])
        if (rival.priority === priority && rival.order < order && this.#baseOf(rival.token) === base)
          this.#dropTag(rival, tag);
  }

  #dropTag(claim: TagClaim, tag: string): void {
    const { token } = claim;
    const tags = new Map([...claim.tags].filter(([each]) => each !== tag));
    const entries = this.#entriesOf(token).flatMap((entry) => {
      if (entry.claim !== claim) return entry;
      // A named key stands for its tag, so its registration goes with the tag.
      return token instanceof NamedKey ? [] : { ...entry, claim: tags.size ? { ...claim, tags } : undefined };
    });
    this.#keepOnly(token, entries);
    if (!entries.length || entries.some((entry) => entry.claim)) return;
    this.#entries?.delete(token);
    (this.#replaced ??= new WeakMap()).set(token, entries);
  }

  /** Returns the token whose variants a tagged token competes with: its owner, its family, or else its parent class. */
  #baseOf(token: Token): Token {
    if (token instanceof NamedKey) return token.owner;
    const ancestors = ancestorsOf(token as Class);
    return ancestors.find((type) => this.#isFamily(type)) ?? ancestors[0] ?? token;
  }

  /** Returns the token's entries with the registration added. The same source again adds to its options and tags. */
  #merged(registration: Registration): StoredRegistration[] {
    const { token, source, options, priority } = registration;
    const entries = this.#entriesOf(token);
    const peers = entries.filter((entry) => entry.priority === priority);
    // A registration of a model's own key, as `@variant` makes, only gives the model options such as a tag. So it does
    // not conflict with a custom factory for that model, and the custom factory is the one in effect.
    const previous = options.replace
      ? undefined
      : peers.find((entry) => isOwnKey(entry) === isOwnKey(registration));
    if (previous && previous.source !== source) {
      throw new RegistrationError('DUPLICATE_FACTORY', duplicateFactory(registration, previous));
    }
    const [earlier] = ranked(peers.map((entry) => entry.claim));
    const claim = this.#claimOf(registration, earlier);
    const [peer] = peers;
    const replaced =
      options.replace && peer
        ? { schema: peer.options.schema, dispose: peer.options.dispose }
        : previous?.replaced;
    const merged = { ...previous?.options, ...options, tag: undefined };
    if (merged.ownsParts && !merged.dispose)
      refuse(
        `Cannot register a factory for ${nameOf(token)}`,
        'ownsParts needs the option dispose, which closes the parts',
      );
    const others = entries.filter((entry) => (options.replace ? !peers.includes(entry) : entry !== previous));
    return [...others, { ...registration, options: merged, claim, replaced }].sort(
      (a, b) => Number(isOwnKey(a)) - Number(isOwnKey(b)) || b.priority - a.priority,
    );
  }

  #claimOf({ token, options, priority }: Registration, earlier: TagClaim | undefined): TagClaim | undefined {
    const tag = token instanceof NamedKey ? token.tag : options.tag;
    if (tag === undefined) return earlier;
    const kept = options.replace ? undefined : earlier;
    const tags = new Map(kept?.tags);
    for (const each of [tag].flat()) if (!tags.has(String(each))) tags.set(String(each), each);
    if (tags.size === kept?.tags.size) return kept;
    return {
      token,
      tags,
      priority,
      replace: options.replace ?? kept?.replace ?? false,
      order: this.#count++,
    };
  }

  /**
   * Returns the ranked claims on a tag from the nearest table that has any.
   *
   * @param from The table in which the search started. Its registrations override those of the parent tables.
   */
  #claimsOn(base: Token, tag: string, from: Table): TagClaim[] {
    const claims = (this.#tags?.claimsOn(base, tag) ?? []).filter(
      (claim) =>
        from.#claimOfToken(claim.token) === claim &&
        (!isClass(claim.token) || from.#belongs(claim.token, base)),
    );
    return claims.length || !this.parent ? claims : this.parent.#claimsOn(base, tag, from);
  }

  #tagsUnder(base: Token): string[] {
    return [...(this.parent ? this.parent.#tagsUnder(base) : []), ...(this.#tags?.tagsUnder(base) ?? [])];
  }

  #belongs(type: Class, base: Token): boolean {
    if (type === base) return !this.#isFamily(base);
    return ancestorsOf(type).find((ancestor) => ancestor === base || this.#isFamily(ancestor)) === base;
  }

  #checkTags({ token, options }: Registration): void {
    const tags = options.tag !== undefined || token instanceof NamedKey ? this.tagsOf(token).map(String) : [];
    // All classes share the ancestor `Object`, so a tag must be unique only under a family or beside a named factory.
    for (const tag of tags)
      for (const base of basesOf(token))
        if (this.#isFamily(base) || this.find(findNamedKey(base, tag))) this.#assertUnique(base, tag);
    if (this.#isFamily(token)) for (const tag of this.#tagsUnder(token)) this.#assertUnique(token, tag);
  }

  /** Throws if two variants have the tag at any one priority, so that the order of imports does not matter. */
  #assertUnique(base: Token, tag: string): void {
    const inEffect = this.#claimsOn(base, tag, this);
    const overridden = inEffect.flatMap(({ token }) => this.#entriesOf(token).map(({ claim }) => claim));
    const claims = ranked([...inEffect, ...overridden]).filter(({ tags }) => tags.has(tag));
    for (const { priority } of claims) {
      const rivals = [...new Set(rivalsAt(priority, claims))];
      if (rivals.length > 1) throw new RegistrationError('DUPLICATE_TAG', duplicateTag(base, tag, rivals));
    }
  }
}
