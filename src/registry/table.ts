import { ancestorsOf, isClass, nameOf } from '../core/inspect';
import { KeyToken } from '../core/key-token';
import type { Class, Token } from '../core/types';
import { duplicateTag } from '../errors/messages';
import { RegistrationError } from '../errors/registration-error';
import { isOwnKey, type Registration } from './registration';
import { TagIndex } from './tags';

/**
 * The registrations of one scope. A lookup falls back to the parent's table. Most scopes register nothing, so the maps
 * are created on demand.
 */
export class Table {
  #entries: Map<unknown, Registration> | undefined;
  #tags: TagIndex | undefined;
  #count = 0;

  constructor(private readonly parent: Table | undefined) {}

  get empty(): boolean {
    return !this.#entries?.size;
  }

  own(token: unknown): Registration | undefined {
    return this.#entries?.get(token);
  }

  find(token: unknown): Registration | undefined {
    return this.own(token) ?? this.parent?.find(token);
  }

  tokens(): Token[] {
    const own = Array.from(this.#entries?.values() ?? [], ({ token }) => token);
    return [...new Set([...(this.parent?.tokens() ?? []), ...own])];
  }

  tagsOf(type: Class): readonly string[] {
    return this.#tags?.get(type)?.tags ?? this.parent?.tagsOf(type) ?? [];
  }

  /** Adds the registrations atomically: if any of them is refused, this throws and adds none. */
  add(registrations: readonly Registration[]): void {
    const entries = (this.#entries ??= new Map<unknown, Registration>());
    const before = registrations.map(({ token }) => ({
      token,
      registration: this.own(token),
      tagged: isClass(token) ? this.#tags?.get(token) : undefined,
    }));
    try {
      for (const registration of registrations) entries.set(registration.token, this.#merge(registration));
      for (const { token, options } of registrations)
        if (isClass(token)) this.#checkTags(token, options.tag !== undefined);
    } catch (thrown) {
      for (const { token, registration, tagged } of before) {
        if (registration) entries.set(token, registration);
        else entries.delete(token);
        if (isClass(token)) this.#tags?.set(token, tagged);
      }
      throw thrown;
    }
  }

  /**
   * Returns the subclasses of `base` that have the tag. If this table has none, searches the parent's table. More than
   * one result means a duplicate tag.
   *
   * @param from The table in which the search started. Its registrations override those of the parent tables.
   */
  variantsFor(base: Class, tag: string, from: Table = this): Class[] {
    const types: Class[] = [];
    for (const { type, tags, replace } of this.#tags?.withTag(base, tag) ?? []) {
      if (from.tagsOf(type) !== tags || !from.#belongs(type, base)) continue;
      types.push(type);
      if (replace) break;
    }
    return types.length || !this.parent ? types.reverse() : this.parent.variantsFor(base, tag, from);
  }

  /** Returns every tag of the subclasses of `base`, with the classes that have that tag. */
  variantsOf(base: Class): [tag: string, types: Class[]][] {
    return [...new Set(this.#tagsUnder(base))]
      .map((tag): [string, Class[]] => [tag, this.variantsFor(base, tag)])
      .filter(([, types]) => types.length);
  }

  hasVariants(token: Token): boolean {
    return isClass(token) && this.variantsOf(token).length > 0;
  }

  #tagsUnder(base: Class): string[] {
    return [...(this.parent ? this.parent.#tagsUnder(base) : []), ...(this.#tags?.tagsUnder(base) ?? [])];
  }

  /**
   * Records the registration's tags, and returns the registration to store. Registering the same source again adds to
   * the earlier options and tags.
   */
  #merge(registration: Registration): Registration {
    const { token, source, label, options } = registration;
    const previous = options.replace ? undefined : this.own(token);
    // A registration of a model's own key, as `@variant` makes, only adds options such as a tag. So it does not
    // conflict with a custom factory for that model: the custom factory is kept, whichever was registered first.
    const overriding = isOwnKey(registration) ? previous : undefined;
    if (previous && previous.source !== source && !overriding && !isOwnKey(previous)) {
      throw new RegistrationError(
        'DUPLICATE_FACTORY',
        `Cannot register ${label}: ${nameOf(token)} already has a different factory, ${previous.label}. ` +
          'Remove one, or pass replace: true',
      );
    }
    if (options.tag !== undefined && isClass(token)) {
      const index = (this.#tags ??= new TagIndex());
      const kept = previous && index.get(token);
      const tags = [...new Set([...(kept?.tags ?? []), ...[options.tag].flat().map(String)])];
      const replace = options.replace ?? kept?.replace ?? false;
      if (tags.length !== kept?.tags.length)
        index.set(token, { type: token, tags, replace, order: this.#count++ });
    }
    return { ...(overriding ?? registration), options: { ...previous?.options, ...options } };
  }

  #checkTags(type: Class, tagged: boolean): void {
    const family = tagged && ancestorsOf(type).find((ancestor) => this.#isFamily(ancestor));
    if (family)
      for (const tag of this.tagsOf(type)) assertUniqueTag(family, tag, this.variantsFor(family, tag));
    if (this.#isFamily(type))
      for (const [tag, types] of this.variantsOf(type)) assertUniqueTag(type, tag, types);
  }

  #isFamily(type: Class): boolean {
    const source = this.find(type)?.source;
    return (
      source instanceof KeyToken && source.definition.kind === 'choice' && source.definition.base === type
    );
  }

  #belongs(type: Class, base: Class): boolean {
    if (type === base) return !this.#isFamily(base);
    return ancestorsOf(type).find((ancestor) => ancestor === base || this.#isFamily(ancestor)) === base;
  }
}

function assertUniqueTag(base: Class, tag: string, types: readonly Class[]): void {
  if (types.length > 1) throw new RegistrationError('DUPLICATE_TAG', duplicateTag(base, tag, types));
}
