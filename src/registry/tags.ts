import { cached } from '../core/cached';
import { ancestorsOf, isClass } from '../core/inspect';
import { NamedKey } from '../core/named-key';
import type { Tag, Token } from '../core/types';

/** The tags that a registration claims: those of its option `tag`, or the tag of its named key. */
export interface TagClaim {
  readonly token: Token;
  /** Maps the text of each tag, by which tags are compared, to the tag as the user wrote it. */
  readonly tags: ReadonlyMap<string, Tag>;
  readonly priority: number;
  /** Whether this claim wins over an earlier claim with the same tag and priority, instead of conflicting. */
  readonly replace: boolean;
  /** The order of registration. A later registration has a larger number. */
  readonly order: number;
}

/** Sorts claims by priority, the highest first, and then from the newest to the oldest. Leaves out `undefined`. */
export function ranked(claims: Iterable<TagClaim | undefined>): TagClaim[] {
  return [...claims].filter((claim) => !!claim).sort((a, b) => b.priority - a.priority || b.order - a.order);
}

/**
 * Returns the tokens that have a tag at one priority, in the order of registration. More than one result means a
 * duplicate tag. `claims` are the ranked claims on that tag.
 */
export function rivalsAt(priority: number | undefined, claims: readonly TagClaim[]): Token[] {
  const tokens: Token[] = [];
  for (const claim of claims) {
    if (claim.priority !== priority) continue;
    tokens.push(claim.token);
    if (claim.replace) break;
  }
  return tokens.reverse();
}

/** Returns the tokens under which a token's tags are looked up: a named key's owner, or a class and its ancestors. */
export function basesOf(token: Token): Token[] {
  if (token instanceof NamedKey) return [token.owner];
  return isClass(token) ? [token, ...ancestorsOf(token)] : [];
}

/** The tags of one scope, indexed so that the cost of a lookup does not depend on the number of tags. */
export class TagIndex {
  readonly #byToken = new Map<Token, TagClaim>();
  /** Indexed by base and then by tag. A tag keeps its position while another claim takes the tag over. */
  readonly #byBase = new Map<Token, Map<string, Set<TagClaim>>>();

  get(token: Token): TagClaim | undefined {
    return this.#byToken.get(token);
  }

  /** Replaces the claim of a token. Pass `undefined` to remove the claim. */
  set(token: Token, claim: TagClaim | undefined): void {
    const before = this.get(token);
    if (claim === before) return;
    if (claim) this.#byToken.set(token, claim);
    else this.#byToken.delete(token);
    for (const base of basesOf(token)) {
      const byTag = cached(this.#byBase, base, () => new Map<string, Set<TagClaim>>());
      if (before) for (const tag of before.tags.keys()) byTag.get(tag)?.delete(before);
      if (claim)
        for (const tag of claim.tags.keys()) cached(byTag, tag, () => new Set<TagClaim>()).add(claim);
    }
  }

  /** Drops the tags of a removed claim that no other claim has, so that they use no memory and lose their position. */
  forget({ token, tags }: TagClaim): void {
    for (const base of basesOf(token)) {
      const byTag = this.#byBase.get(base);
      for (const tag of tags.keys()) if (!byTag?.get(tag)?.size) byTag?.delete(tag);
      if (!byTag?.size) this.#byBase.delete(base);
    }
  }

  /** Returns the ranked claims on a tag under `base`. */
  claimsOn(base: Token, tag: string): TagClaim[] {
    return ranked(this.#byBase.get(base)?.get(tag) ?? []);
  }

  bases(): Iterable<Token> {
    return this.#byBase.keys();
  }

  /** Returns every tag under `base`. The result may include a tag that a replacement has given up. */
  tagsUnder(base: Token): Iterable<string> {
    return this.#byBase.get(base)?.keys() ?? [];
  }
}
