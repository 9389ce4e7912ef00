// Narrows the input of a name's factory by its tag. With `family<Sink, FileConfig | TcpConfig>('Sink', 'type')`, the
// factory of `named(Sink, 'file')` receives a `FileConfig`.
import type { InputOf, Tag } from './types';

/** Evaluates to `unknown` if `I` is a union, and otherwise to `never`. */
export type IfUnion<I, Whole = I> = I extends unknown ? ([Whole] extends [I] ? never : unknown) : never;

/** Evaluates to `never` if `N` is any string, and otherwise to `unknown`. No value fits it while `N` is generic. */
export type IfLiteral<N> = string extends N ? never : unknown;

/**
 * The members of the input type of the key `K` that have the key's tag. It is `never` if no member has the tag, or if
 * `K` is no key from `named`.
 */
export type TaggedInput<K> = '~tag' extends keyof K
  ? MembersWithTag<InputOf<K>, TagFields<InputOf<K>>, Literals<K['~tag']>>
  : never;

// The type of a family does not say which field holds the tag. So every field counts that all members have, and that
// has only literal values.
type TagFields<I> = keyof { [F in keyof I & string as string extends I[F] ? never : F]: F };

type MembersWithTag<I, Fields, Text> = I extends unknown
  ? [Text & `${I[Fields & keyof I] & Tag}`] extends [never]
    ? never
    : I
  : never;

type Literals<T> = T extends string ? (string extends T ? never : T) : never;
