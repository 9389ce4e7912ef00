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

/** The definition of a token that wraps one other token. Each kind in `K` becomes a separate member of the union. */
type Wrapper<K> = K extends string ? { readonly kind: K; readonly token: Token } : never;

/** The definition of a model or an `objectOf`. `type` is the model's class, and `undefined` for an `objectOf`. */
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
  /** The token as the user wrote it. */
  readonly given: Token;
  /** The token that is run on the object's input: either `given` itself, or `given` wrapped in a `field`. */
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
  /** Returns the target token, or an error message if the user's function did not return a token. */
  readonly find: () => Token | string;
  /**
   * How deeply this lazy token is nested: 0 normally, and n + 1 if it was created inside the function of a lazy token
   * of generation n.
   */
  readonly generation: number;
}

/** The definition of a `oneOf`, which lists its `variants`, or of a `subtypeOf`, which has a `base` class instead. */
export interface ChoiceDefinition {
  readonly kind: 'choice';
  readonly by: Path | ((input: never) => unknown);
  readonly variants?: ReadonlyMap<string, Token>;
  readonly base?: Class;
  readonly fallback: Token | undefined;
}

/**
 * One step of a `pipe`: a token or a plain function. A class that was compiled to a `function` counts as a plain
 * function until it is registered.
 */
export interface PipeStep {
  readonly token?: Token;
  readonly plain?: (value: unknown) => unknown;
}

/** One call of a builder's `with`, `compute`, `part` or `field` method. */
export interface BuilderStep {
  readonly name: string;
  readonly token?: Token | undefined;
  /** The path of the field that the step reads. A step with no token copies the field's value unchanged. */
  readonly at?: Path;
  /** Whether the step passes the input to a user's function, which may read any field. */
  readonly opaque?: boolean;
}

/** A token's definition in one registry, with the options of its registration. */
export interface Resolved {
  readonly definition: Definition;
  readonly registered: boolean;
  /** The registration's `schema` option: a schema that runs before the factory. */
  readonly schema?: Schema | undefined;
  /** The registration's `uses` option: the tokens that the factory builds through its context. */
  readonly uses?: readonly Token[] | undefined;
  /** The registration's `tag` option. */
  readonly tag?: Tag | readonly Tag[] | undefined;
}

/** The registry operations that readers, such as `validate` and `toPlain`, need to look up definitions. */
export interface Resolver {
  resolve(token: Token): Resolved;
  /** Returns the subclasses of `base` that have this tag. More than one result means a duplicate tag. */
  variantsFor(base: Class, tag: string): readonly Class[];
  /** Returns every tag of the subclasses of `base`, with its classes. A tag with several classes is a duplicate. */
  variantsOf(base: Class): readonly (readonly [tag: string, types: readonly Class[]])[];
}

/** Returns the token of a pipe step, or `undefined` if the step is a plain function that is not registered. */
export function tokenOfStep({ token, plain }: PipeStep, resolver: Resolver): Token | undefined {
  return token ?? (plain && resolver.resolve(plain).registered ? plain : undefined);
}

/** Returns the variants of a choice that have this tag. More than one result means a duplicate tag. */
export function variantsFor(
  { base, variants }: ChoiceDefinition,
  tag: string,
  resolver: Resolver,
): readonly Token[] {
  return base ? resolver.variantsFor(base, tag) : [variants?.get(tag) ?? []].flat();
}

/** Returns the definitions of the families that the class belongs to, starting with the nearest base class. */
export function familiesOf(type: Class, resolver: Resolver): ChoiceDefinition[] {
  return ancestorsOf(type).flatMap((ancestor) => {
    const { definition } = resolver.resolve(ancestor);
    return definition.kind === 'choice' && definition.base === ancestor ? [definition] : [];
  });
}

/** Returns a `[tag, token]` pair for each variant of a choice. */
export function variantsOf({ variants, base }: ChoiceDefinition, resolver: Resolver): [string, Token][] {
  if (!base) return [...(variants ?? [])];
  return resolver
    .variantsOf(base)
    .flatMap(([tag, types]) => types.map((type): [string, Token] => [tag, type]));
}

/** Returns the target of a lazy token, or `undefined` if the target is invalid or a limit has been reached. */
export type LazyResolver = (lazy: LazyDefinition) => Token | undefined;

/**
 * Returns a function that resolves lazy tokens during one traversal of the definitions.
 *
 * A user's function that returns a new token containing `lazy` of the same function expands forever. So the traversal
 * limits both the depth and the number of lazy tokens that other lazy tokens have created.
 */
export function createLazyResolver(): LazyResolver {
  let remaining = 1_000;
  return ({ find, generation }) => {
    const found = generation && (generation > 3 || remaining-- <= 0) ? undefined : find();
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
