import { RegistrationError } from '../errors/registration-error';
import { duplicateTag } from '../errors/wording';
import { ancestorsOf, isClass, nameOf } from '../tokens/inspect';
import { KeyToken } from '../tokens/key';
import type { Class, Token } from '../tokens/types';
import type { Registration } from './registration';

/** The tags of one class. They are kept apart from its factory, so a stand-in factory need not repeat them. */
interface Claim {
  readonly tags: readonly string[];
  readonly replace: boolean;
}

/** The registrations of one scope, over those of its parent. */
export class Table {
  #entries = new Map<unknown, Registration>();
  #claims = new Map<Class, Claim>();

  constructor(private readonly parent: Table | undefined) {}

  get empty(): boolean {
    return this.#entries.size === 0;
  }

  own(token: unknown): Registration | undefined {
    return this.#entries.get(token);
  }

  find(token: unknown): Registration | undefined {
    return this.own(token) ?? this.parent?.find(token);
  }

  tokens(): Token[] {
    const own = [...this.#entries.values()].map(({ token }) => token);
    return [...new Set([...(this.parent?.tokens() ?? []), ...own])];
  }

  tagsOf(type: Class): readonly string[] {
    return this.#claims.get(type)?.tags ?? this.parent?.tagsOf(type) ?? [];
  }

  /** Adds all, or throws and adds none. */
  add(registrations: readonly Registration[]): void {
    const before = registrations.map(({ token }) => [token, this.own(token)] as const);
    const claims = this.#claims;
    if (registrations.some(({ options }) => options.tag !== undefined)) this.#claims = new Map(claims);
    try {
      for (const registration of registrations) this.#put(registration);
      for (const { token, options } of registrations)
        if (isClass(token)) this.#checkTags(token, options.tag !== undefined);
    } catch (thrown) {
      this.#claims = claims;
      for (const [token, previous] of before) {
        if (previous) this.#entries.set(token, previous);
        else this.#entries.delete(token);
      }
      throw thrown;
    }
  }

  /** The classes under `base` by tag, of all tags or of `only` some. More than one for a tag is a clash. */
  variantsOf(base: Class, only?: readonly string[]): Map<string, Class[]> {
    const variants = new Map<string, Class[]>();
    for (const table of this.#lineage()) {
      const own = new Map<string, Class[]>();
      for (const [type, { tags, replace }] of table.#claims) {
        for (const tag of tags) {
          if ((only && !only.includes(tag)) || this.tagsOf(type) !== tags || !this.#belongs(type, base))
            continue;
          own.set(tag, replace ? [type] : [...(own.get(tag) ?? []), type]);
        }
      }
      for (const [tag, types] of own) variants.set(tag, types);
    }
    return variants;
  }

  familyAbove(type: Class): Class | undefined {
    return ancestorsOf(type).find((ancestor) => this.#isFamily(ancestor));
  }

  #put(registration: Registration): void {
    const { token, source, label, options } = registration;
    const previous = options.replace ? undefined : this.own(token);
    if (previous && previous.source !== source) {
      throw new RegistrationError(
        'DUPLICATE_FACTORY',
        `Cannot register ${label}: ${nameOf(token)} already has a different factory, ${previous.label}. ` +
          'Remove one, or pass replace: true',
      );
    }
    // The same source again adds to what it said before.
    this.#entries.set(token, { ...registration, options: { ...previous?.options, ...options } });
    if (options.tag === undefined || !isClass(token)) return;
    const kept = previous && this.#claims.get(token);
    const tags = [...new Set([...(kept?.tags ?? []), ...[options.tag].flat().map(String)])];
    if (tags.length === kept?.tags.length) return;
    // A claim outranks the earlier ones if it may replace, so it goes last.
    this.#claims.delete(token);
    this.#claims.set(token, { tags, replace: options.replace ?? kept?.replace ?? false });
  }

  #checkTags(type: Class, tagged: boolean): void {
    const family = tagged && this.familyAbove(type);
    if (family) this.#refuseClash(family, this.tagsOf(type));
    if (this.#isFamily(type)) this.#refuseClash(type);
  }

  #refuseClash(base: Class, only?: readonly string[]): void {
    for (const [tag, rivals] of this.variantsOf(base, only)) {
      if (rivals.length > 1) throw new RegistrationError('DUPLICATE_TAG', duplicateTag(base, tag, rivals));
    }
  }

  #isFamily(type: Class): boolean {
    const source = this.find(type)?.source;
    return source instanceof KeyToken && source.base === type;
  }

  #belongs(type: Class, base: Class): boolean {
    if (type === base) return !this.#isFamily(base);
    return ancestorsOf(type).find((ancestor) => ancestor === base || this.#isFamily(ancestor)) === base;
  }

  #lineage(): Table[] {
    return this.parent ? [...this.parent.#lineage(), this] : [this];
  }
}
