import { ancestorsOf } from './inspect';
import type { Class, Path, Schema, Tag, Token } from './types';

/** Describes what a token is, as plain data. `kinds.ts` has the facts about each kind. */
export type Definition =
  /** A token with no factory. */
  | { readonly kind: 'missing' }
  /** A token that a user's function, object or class builds. The library cannot see what that code reads. */
  | { readonly kind: 'factory' }
  | { readonly kind: 'scalar'; readonly type: Token }
  | { readonly kind: 'schema'; readonly schema: Schema }
  | { readonly kind: 'service'; readonly service: unknown; readonly optional: boolean; readonly all: boolean }
  | { readonly kind: 'ref'; readonly type: Class }
  /** A token that stands for another token, such as a key that is registered with that token as its source. */
  | Wrapper<'alias'>
  /** `field([], token)`: an entry that reads the same input as its object. */
  | Wrapper<'sameInput'>
  | Wrapper<'optional' | 'nullable' | 'attempt' | 'text' | 'writeOnly' | 'list' | 'record'>
  | { readonly kind: 'default'; readonly token: Token; readonly make: () => unknown }
  | { readonly kind: 'field'; readonly at: Path; readonly aliases: readonly Path[]; readonly token: Token }
  | {
      readonly kind: 'codec';
      readonly token: Token;
      readonly decode: (value: never) => unknown;
      readonly encode: ((value: never) => unknown) | undefined;
    }
  | { readonly kind: 'inherited'; readonly name: Path[number]; readonly token: Token }
  | { readonly kind: 'withId'; readonly id: Token; readonly token: Token }
  | { readonly kind: 'pipe'; readonly steps: readonly PipeStep[] }
  | { readonly kind: 'construct'; readonly tokens: readonly Token[] }
  | { readonly kind: 'builder'; readonly schemas: readonly Schema[]; readonly steps: readonly BuilderStep[] }
  /** `fromParts(token)`, or `fromParts(token, base)` if `isCopy` is set. `object` is the definition of `token`. */
  | {
      readonly kind: 'parts';
      readonly token: Token;
      readonly object: ObjectDefinition;
      readonly isCopy: boolean;
    }
  | ObjectDefinition
  | LazyDefinition
  | ChoiceDefinition;

export type Kind = Definition['kind'];

export type DefinitionOf<K extends Kind> = Extract<Definition, { readonly kind: K }>;

/** The definition of a token that has one other token inside. Each kind gives a separate member of the union. */
type Wrapper<K> = K extends string ? { readonly kind: K; readonly token: Token } : never;

/** An `objectOf`, or the model `type`. */
export interface ObjectDefinition {
  readonly kind: 'object';
  readonly type: Class | undefined;
  readonly entries: readonly Entry[];
  readonly computed: readonly ComputedValue[];
  readonly exact: boolean;
  /** Whether every entry is optional, with no default applied. */
  readonly partial: boolean;
  readonly meta: Meta | undefined;
}

/** The option `meta`: keywords for the object's JSON Schema, and `id` as the name of its definition. */
export interface Meta {
  readonly id?: string | undefined;
  readonly title?: string | undefined;
  readonly description?: string | undefined;
  readonly examples?: readonly unknown[] | undefined;
  readonly deprecated?: boolean | undefined;
  readonly [keyword: string]: unknown;
}

export interface Entry {
  readonly name: string;
  /** As the user gave it. */
  readonly given: Token;
  /** What is built from the object's input: `given`, or a `field` around it. */
  readonly token: Token;
  readonly isService: boolean;
  readonly isWriteOnly: boolean;
}

/** A property that the option `computed` adds. */
export interface ComputedValue {
  readonly name: string;
  /** The name under which `toPlain` writes the value. */
  readonly field: string;
  /** Describes and serializes the value. A build never runs this token. */
  readonly token: Token;
}

export interface LazyDefinition {
  readonly kind: 'lazy';
  /** The token, or why there is none. */
  readonly find: () => Token | string;
  /** How many functions of other lazy tokens it took to make this one. */
  readonly generation: number;
}

/** A `oneOf` has `variants`, and a `subtypeOf` has the `base` of its own. */
export interface ChoiceDefinition {
  readonly kind: 'choice';
  readonly by: Path | ((input: never) => unknown);
  readonly variants?: ReadonlyMap<string, Token>;
  readonly base?: Class;
  readonly fallback: Token | undefined;
}

/** A token, or a plain function. A class that was compiled to a `function` is the latter until it is registered. */
export interface PipeStep {
  readonly token?: Token;
  readonly plain?: (value: unknown) => unknown;
}

/** One call of `with`, `compute`, `part` or `field`. */
export interface BuilderStep {
  readonly name: string;
  readonly token?: Token | undefined;
  /** The field that it reads. With no token, it copies that. */
  readonly at?: Path;
  /** Whether a function of the user's is given the input. */
  readonly opaque?: boolean;
}

/** What a token stands for in one registry. */
export interface Resolved {
  readonly definition: Definition;
  readonly registered: boolean;
  /** The option of its registration: a schema that runs first. */
  readonly schema?: Schema | undefined;
  /** The option of its registration: what its factory builds through the context. */
  readonly uses?: readonly Token[] | undefined;
  /** The option of its registration. */
  readonly tag?: Tag | readonly Tag[] | undefined;
}

/** What a reader asks of a registry. */
export interface Resolver {
  resolve(token: Token): Resolved;
  /** The classes under `base` that have this tag. More than one is a clash. */
  variantsFor(base: Class, tag: string): readonly Class[];
  /** Every tag under `base`, with its classes. More than one is a clash. */
  variantsOf(base: Class): readonly (readonly [tag: string, types: readonly Class[]])[];
}

/** The token of a step, unless it is a plain function. */
export function tokenOfStep({ token, plain }: PipeStep, resolver: Resolver): Token | undefined {
  return token ?? (plain && resolver.resolve(plain).registered ? plain : undefined);
}

/** The tokens of a choice that have this tag. More than one is a clash. */
export function variantsFor(
  { base, variants }: ChoiceDefinition,
  tag: string,
  resolver: Resolver,
): readonly Token[] {
  return base ? resolver.variantsFor(base, tag) : [variants?.get(tag) ?? []].flat();
}

/** The families above a class, nearest first. */
export function familiesOf(type: Class, resolver: Resolver): ChoiceDefinition[] {
  return ancestorsOf(type).flatMap((ancestor) => {
    const { definition } = resolver.resolve(ancestor);
    return definition.kind === 'choice' && definition.base === ancestor ? [definition] : [];
  });
}

/** Each tag of a choice, with its token. */
export function variantsOf({ variants, base }: ChoiceDefinition, resolver: Resolver): [string, Token][] {
  if (!base) return [...(variants ?? [])];
  return resolver
    .variantsOf(base)
    .flatMap(([tag, types]) => types.map((type): [string, Token] => [tag, type]));
}

export type LazyOpener = (lazy: LazyDefinition) => Token | undefined;

/**
 * Gives the function with which one walk opens lazy tokens. A function that makes a new token around `lazy` of
 * itself has no end, so the walk opens only so many of those that other lazy tokens have made.
 */
export function lazyOpener(): LazyOpener {
  let left = 1_000;
  return ({ find, generation }) => {
    const found = generation && (generation > 3 || left-- <= 0) ? undefined : find();
    return typeof found === 'string' ? undefined : found;
  };
}

const fallbacks = new WeakSet();

/** Records that a choice builds this token for an unknown tag. Strict mode does not warn about building such a class. */
export function noteFallback(token: Token): void {
  fallbacks.add(token);
}

export function isFallback(token: Token): boolean {
  return fallbacks.has(token);
}
