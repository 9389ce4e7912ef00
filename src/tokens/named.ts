import { isTag, nameOf } from '../core/inspect';
import { findNamedKey, keepNamedKey, NamedKey } from '../core/named-key';
import type { InputOf, Key, OutputOf, Tag, Token } from '../core/types';
import { castToTokenType } from '../core/values';
import { assertToken, refuse } from '../errors/registration-error';
import { quote } from '../errors/text';

/**
 * Returns the key for one of several factories of `token`, as in `@factory(named(Sink, 'file'))`. A family builds that
 * key for an input with the tag. With no registration of its own, the key builds the variant that has the tag, such as
 * a tagged subclass.
 *
 * Calls with the same token and tag return the same key, and tags are compared as text.
 */
export function named<K extends Token>(token: K, tag: Tag): Key<OutputOf<K>, InputOf<K>> {
  if (!isTag(tag))
    refuse(
      `Cannot name a factory of ${nameOf(token)}`,
      `a tag must be a string, a number or a boolean, got ${quote(tag)}`,
    );
  return castToTokenType(findNamedKey(token, String(tag)) ?? newKey(token, String(tag)));
}

function newKey(token: Token, tag: string): NamedKey {
  assertToken(token, `Cannot name a factory ${quote(tag)}`);
  return keepNamedKey(new NamedKey(`named(${nameOf(token)}, ${quote(tag)})`, token, tag));
}
