import { ancestorsOf, isSchema } from './inspect';
import type { Class, Path, Schema, Tag, Token } from './types';

/**
 * Describes a token as plain data, so that code such as `validate` and `toPlain` can inspect the token without running
 * a build. For example, `listOf(User)` has the definition `{ kind: 'list', token: User }`. The table in `kinds.ts` says
 * how each kind behaves.
 */
export type Definition =
  /** A token with no factory. */
  | { readonly kind: 'missing' }
  /** A token that a user's function, object or class builds. The library cannot see what that code reads. */
  | { readonly kind: 'factory' }
  | { readonly kind: 'scalar'; readonly type: Token }
  | { readonly kind: 'schema'; readonly schema: Schema }
  | { readonly kind: 'service'; readonly service: unknown; readonly optional: boolean; readonly all: boolean }
  | { readonly kind: 'ref'; readonly type: Class }
  /** An `instanceIn`. Each of its sections is given by its field, and by the token of its entries. */
  | {
      readonly kind: 'instance';
      readonly sections: readonly { readonly field: string; readonly token: Token }[];
    }
  /**
   * A token that delegates to another token. For example, after `register(Email, z.email())`, `Email` is an alias of
   * the schema.
   */
  | Wrapper<'alias'>
  /** `field([], token)`: builds `token` from the enclosing object's whole input, instead of from one of its fields. */
  | Wrapper<'sameInput'>
  | Wrapper<'optional' | 'nullable' | 'attempt' | 'text' | 'writeOnly' | 'list' | 'record'>
  /** `constant` is the default itself, if the user gave a value in place of a function. */
  | {
      readonly kind: 'default';
      readonly token: Token;
      readonly make: () => unknown;
      readonly constant?: unknown;
    }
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
  | { readonly kind: 'construct'; readonly tokens: readonly Token[]; readonly type: Class | undefined }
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
  /** The option `partial`: an entry whose field is absent is left out of the object, and its default is not applied. */
  readonly partial: boolean;
  readonly meta: Meta | undefined;
}

/**
 * The option `meta`: keywords to copy into the object's JSON Schema. `id` is not copied, and names the schema instead.
 */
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
  /**
   * The token that runs on the object's whole input. For the entry `age: Number`, it is `field('age', Number)`. It is
   * the same as `given` if `given` already says where its value comes from, as `field()` and `service()` do.
   */
  readonly token: Token;
  readonly isWriteOnly: boolean;
}

/** A property that the option `computed` adds. */
export interface ComputedValue {
  readonly name: string;
  /** The name under which `toPlain` writes the value. */
  readonly field: string;
  /** Tells JSON Schema generation and `toPlain` what type the value has. A build never runs this token. */
  readonly token: Token;
}

export interface LazyDefinition {
  readonly kind: 'lazy';
  /** Returns the target token, or an error message if the user's function did not return a token. */
  readonly find: () => Token | string;
  /**
   * The number of `lazy` callbacks that led to the creation of this token. In `lazy(() => listOf(lazy(…)))`, the outer
   * lazy token has generation 0 and the inner one has generation 1. Used to stop an endless expansion.
   */
  readonly generation: number;
}

/** The forms of `by` that take the tag from a key of the input. The variant receives only the value under that key. */
export type KeyTag =
  | {
      /**
       * The tag is the object's one key, as in `{ file: { path: 'a' } }`. The text `'console'` stands for
       * `{ console: {} }`, and `null` settings become `{}`. An object with no key is `MISSING_TAG`, and an object with
       * several keys is `INVALID_INPUT`. A `fallback` also receives only the settings, and finds the name in
       * `context.path.at(-1)`. `toPlain` refuses the choice.
       */
      readonly tag: 'onlyKey';
    }
  | {
      /**
       * The tag is the key under which the input stands, as in `{ file: { path: 'a' } }` under `recordOf` or
       * `instancesOf`. `null` settings become `{}`. A list item and the root have no key, which is `MISSING_TAG`.
       * `toPlain` refuses the choice.
       */
      readonly tag: 'ownKey';
      /**
       * Ends the tag within the key: with `'/'`, the key `file/errors` has the tag `file`. By default, the whole key
       * is the tag. With a separator, the JSON Schema for OpenAPI 3.0 cannot refuse an unknown name.
       */
      readonly separator?: string | undefined;
    };

/**
 * The definition of a `oneOf`, which lists its `variants`, of a `family`, whose list is empty, or of a `subtypeOf`,
 * which has a `base` class instead.
 */
export interface ChoiceDefinition {
  readonly kind: 'choice';
  readonly by: Path | KeyTag | ((input: never) => unknown);
  readonly variants?: ReadonlyMap<string, Token>;
  readonly base?: Class;
  /** The token under which further variants are registered: `base`, or else the choice's own key. */
  readonly owner?: Token;
  readonly fallback: Token | undefined;
}

/**
 * One step of a `pipe`: either a token or a plain function. A class that was compiled to an ES5 `function` looks like a
 * plain function, so it is stored in `plain`. `tokenOfStep` treats it as a token if it has a registration.
 */
export interface PipeStep {
  readonly token?: Token;
  readonly plain?: (value: unknown) => unknown;
}

/** One call of a builder's `with`, `replace`, `compute`, `part` or `field` method. */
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
  /** Whether `registry.wrap` has put a wrapper around the token. `definition` describes the token without wrappers. */
  readonly wrapped?: boolean;
  /** The registration's `schema` option: a Standard Schema or another token, which runs before the factory. */
  readonly schema?: Token | undefined;
  /** The registration's `uses` option: the tokens that the factory builds through its context. */
  readonly uses?: readonly Token[] | undefined;
  /** The tags of a class, from the `tag` options of its registrations. */
  readonly tag?: readonly Tag[] | undefined;
}

/**
 * Looks up definitions in a registry, for code that inspects tokens without building them, such as `validate` and
 * `toPlain`.
 */
export interface Resolver {
  resolve(token: Token): Resolved;
  /** Returns the tagged subclasses and named keys of `base` that have this tag. More than one result means a duplicate tag. */
  variantsFor(base: Token, tag: string): readonly Token[];
  /** Returns every tag that is registered under `base`, with its variants. Several variants mean a duplicate. */
  variantsOf(base: Token): readonly (readonly [tag: string, tokens: readonly Token[]])[];
}

/**
 * Returns a registration's option `schema` unless it is a Standard Schema. Such a token is built like any other token,
 * whereas a Standard Schema always runs as it is, whatever is registered for it.
 */
export function schemaTokenOf({ schema }: Pick<Resolved, 'schema'>): Token | undefined {
  return isSchema(schema) ? undefined : schema;
}

/** Returns the token of a pipe step, or `undefined` if the step is a plain function that is not registered. */
export function tokenOfStep({ token, plain }: PipeStep, resolver: Resolver): Token | undefined {
  return token ?? (plain && resolver.resolve(plain).registered ? plain : undefined);
}

/** Returns the path of the field that holds a choice's tag, or `undefined` if a key or a function gives the tag. */
export function tagPathOf({ by }: ChoiceDefinition): Path | undefined {
  return Array.isArray(by) ? by : undefined;
}

/** Returns a choice's `by` if the tag is a key of the input. */
export function keyTagOf({ by }: ChoiceDefinition): KeyTag | undefined {
  return 'tag' in by && typeof by === 'object' ? by : undefined;
}

/** Returns the variants of a choice that have this tag. More than one result means a duplicate tag. */
export function variantsFor(
  { owner, variants }: ChoiceDefinition,
  tag: string,
  resolver: Resolver,
): readonly Token[] {
  const registered = owner ? resolver.variantsFor(owner, tag) : [];
  return registered.length ? registered : [variants?.get(tag) ?? []].flat();
}

/**
 * Returns whether `definition`, as the definition of `type`, makes that class a family: a base class that selects one of
 * its subclasses by a tag, as with `@discriminator`.
 */
export function isFamily(
  type: unknown,
  definition: Definition | undefined,
): definition is ChoiceDefinition & { readonly base: Class } {
  return definition?.kind === 'choice' && definition.base === type;
}

/** Returns the `subtypeOf` definition of each ancestor of `type` that is a family, nearest ancestor first. */
export function familiesOf(type: Class, resolver: Resolver): ChoiceDefinition[] {
  return ancestorsOf(type).flatMap((ancestor) => {
    const { definition } = resolver.resolve(ancestor);
    return isFamily(ancestor, definition) ? [definition] : [];
  });
}

/** Returns a `[tag, token]` pair for each variant of a choice. A named factory overrides a listed variant. */
export function variantsOf(
  { variants = new Map(), owner }: ChoiceDefinition,
  resolver: Resolver,
): [string, Token][] {
  const listed = Array.from(variants, ([tag, token]) => [tag, [token]] as const);
  const byTag = new Map<string, readonly Token[]>([...listed, ...(owner ? resolver.variantsOf(owner) : [])]);
  return [...byTag].flatMap(([tag, tokens]) => tokens.map((token): [string, Token] => [tag, token]));
}

/**
 * Returns the target of a lazy token. Returns `undefined` if the user's function did not return a token, or if a limit
 * of `createLazyResolver` has been reached.
 */
export type LazyResolver = (lazy: LazyDefinition) => Token | undefined;

const MAX_LAZY_GENERATION = 3;
const MAX_NESTED_LAZY_TOKENS = 1_000;

/**
 * Returns a function that resolves lazy tokens during one traversal of the definitions.
 *
 * Some tokens expand forever. With `const tree = () => objectOf({ child: lazy(tree) })`, resolving each lazy token
 * creates another. So for lazy tokens that were created by other lazy tokens, the function limits both how deeply they
 * nest and how many it resolves.
 */
export function createLazyResolver(): LazyResolver {
  let remaining = MAX_NESTED_LAZY_TOKENS;
  return ({ find, generation }) => {
    const found = generation && (generation > MAX_LAZY_GENERATION || remaining-- <= 0) ? undefined : find();
    return typeof found === 'string' ? undefined : found;
  };
}
