import { isTag, nameOf } from '../core/inspect';
import { findNamedKey, keepNamedKey, NamedKey } from '../core/named-key';
import type { IfLiteral, IfUnion } from '../core/tagged-input';
import type { InputOf, Key, OutputOf, Tag, Token } from '../core/types';
import { castToTokenType } from '../core/values';
import { assertToken, refuse } from '../errors/registration-error';
import { quote } from '../errors/text';

/**
 * Returns the key for one of several factories of `token`, as in `@factory(named(Sink, 'file'))`.
 *
 * This token's input type is a union, such as `FileConfig | TcpConfig`. So the key's factory may declare
 * the member that has the tag, as in `(config: FileConfig) => …`. With no annotation, the parameter has that member's
 * own fields, but its tag keeps the whole union's type. The key itself still accepts the whole union.
 */
export function named<K extends Token, N extends Tag>(
  token: K & IfUnion<InputOf<K>>,
  tag: N & IfLiteral<N>,
  // `string & {}` keeps the keys of different tags assignable to each other. The property does not exist at run time.
): Key<OutputOf<K>, InputOf<K>> & { readonly '~tag'?: `${N}` | (string & {}) };
/**
 * Returns the key for one of several factories of `token`, as in `@factory(named(Sink, 'file'))`. A family builds that
 * key for an input with the tag. With no registration of its own, the key builds the variant that has the tag, such as
 * a tagged subclass.
 *
 * Calls with the same token and tag return the same key, and tags are compared as text. The tag may be a client's text,
 * because an unknown name leaves nothing in memory. Names belong to the base class, or to the token that `family` or
 * `oneOf` returned, and not to a key that stands for that token.
 */
export function named<K extends Token>(token: K, tag: Tag): Key<OutputOf<K>, InputOf<K>>;
export function named(token: Token, tag: Tag): Key {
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
