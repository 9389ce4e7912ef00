// Finds the keys that a token reads from its input. An object with the option `exact` refuses any other key.
import {
  createLazyResolver,
  familiesOf,
  tagPathOf,
  variantsOf,
  type ChoiceDefinition,
  type Definition,
  type Resolver,
} from '../core/definition';
import { isSchema } from '../core/inspect';
import { hasFact } from '../core/kinds';
import type { Path, Token } from '../core/types';
import { valueAt } from '../engine/input-access';
import { keysOfSchema } from '../schemas/contents';
import { selectedVariants } from './receivers';
import { graphOf } from './token-graph';
import { takesOnlyKey, usesOf } from './uses';

export interface KnownKeys {
  readonly keys: ReadonlySet<string>;
  /** Whether the input goes to a `recordOf` or a choice by `onlyKey`, which read every key. */
  readonly all: boolean;
  /** Whether the keys depend on which variant of a `oneOf` or a class family is chosen, and so on the input. */
  readonly varies: boolean;
}

/**
 * Returns the top-level keys that a definition reads from its input. For a `oneOf` or a class family, those are the
 * keys of the variant that the tag in `input` selects. Without `input`, they are the keys of all the variants.
 */
export function knownKeys(definition: Definition, resolver: Resolver, input?: unknown): KnownKeys {
  const keys = new Set<string>();
  let [all, varies] = [false, false];
  const variants = (choice: ChoiceDefinition): readonly Token[] => {
    if (takesOnlyKey(choice)) return [];
    const fallback = choice.fallback ? [choice.fallback] : [];
    const at = tagPathOf(choice);
    varies ||= !!(choice.base ?? choice.variants);
    if (input === undefined || !at)
      return [...variantsOf(choice, resolver).map(([, token]) => token), ...fallback];
    return selectedVariants(choice, valueAt(input, at), resolver);
  };
  for (const each of definitionsWithSameInput(definition, resolver, variants)) {
    all ||= each.kind === 'record' || (each.kind === 'choice' && takesOnlyKey(each));
    for (const step of firstSteps(each, resolver)) if (step !== undefined) keys.add(String(step));
  }
  return { keys, all, varies };
}

/** Returns the top-level keys that a token reads, with those of all its variants and of its registration's `schema`. */
export function keysReadBy(token: Token, resolver: Resolver): KnownKeys {
  return knownKeys({ kind: 'alias', token }, resolver);
}

/** Returns the field names that `inherited` tokens read, at any depth inside a definition. */
export function inheritedNames(definition: Definition, resolver: Resolver): Set<string> {
  const inner = usesOf(definition, resolver, createLazyResolver()).map((use) => use.token);
  return new Set(
    graphOf(inner, resolver).flatMap((node) =>
      node.definition.kind === 'inherited' ? String(node.definition.name) : [],
    ),
  );
}

/** Returns whether this token may be an `exact` object, or may pass its own input to such an object. */
export function mayBeExact(token: Token, resolver: Resolver): boolean {
  const definitions = definitionsWithSameInput({ kind: 'alias', token }, resolver, () => []);
  return definitions.some((each) => each.kind === 'choice' || (each.kind === 'object' && each.exact));
}

/**
 * Returns the definition, and every nested definition that receives the same input object. `variants` selects the
 * variants of a choice to include.
 */
function definitionsWithSameInput(
  first: Definition,
  resolver: Resolver,
  variants: (choice: ChoiceDefinition) => readonly Token[],
): Definition[] {
  const definitions = [first];
  const seen = new Set<Token>();
  const resolveLazy = createLazyResolver();
  for (const each of definitions) {
    const tokens = each.kind === 'choice' ? variants(each) : tokensWithSameKeys(each, resolver, resolveLazy);
    for (const token of tokens) {
      if (seen.has(token)) continue;
      seen.add(token);
      const { definition, schema } = resolver.resolve(token);
      definitions.push(definition);
      if (schema)
        definitions.push(isSchema(schema) ? { kind: 'schema', schema } : { kind: 'alias', token: schema });
    }
  }
  return definitions;
}

/**
 * Returns the inner tokens that read the keys of the definition's own input. That includes a token that gets a schema's
 * output, like `User` in `pipe(schema, User)`, because the schema is assumed to keep the names of the keys.
 */
export function tokensWithSameKeys(
  definition: Definition,
  resolver: Resolver,
  resolveLazy = createLazyResolver(),
): Token[] {
  return usesOf(definition, resolver, resolveLazy)
    .filter(({ sameInput, checked, always }) => sameInput || (checked && always))
    .map(({ token }) => token);
}

/** Returns the top-level keys that a definition reads directly. Keys that a user's function reads cannot be known. */
function firstSteps(definition: Definition, resolver: Resolver): (Path[number] | undefined)[] {
  if (!hasFact(definition, 'declaresKeys')) return [];
  switch (definition.kind) {
    case 'field':
      return [definition.at, ...definition.aliases].map(([step]) => step);
    case 'inherited':
      return [definition.name];
    case 'choice':
      return [tagPathOf(definition)?.[0]];
    case 'schema':
      return keysOfSchema(definition.schema);
    case 'builder':
      return [...definition.schemas.flatMap(keysOfSchema), ...definition.steps.map(({ at }) => at?.[0])];
    case 'parts':
      return definition.object.entries.map(({ name }) => name);
    case 'object': {
      const named = definition.entries
        .filter(({ given, token }) => given !== token)
        .map(({ token }) => resolver.resolve(token).definition);
      const families = definition.type ? familiesOf(definition.type, resolver) : [];
      // A build never reads the fields of computed values, but `toPlain` writes them. Count them as known keys, so that
      // `exact` accepts the output of `toPlain`.
      const computed = definition.computed.map(({ field }) => field);
      return [...[...named, ...families].flatMap((each) => firstSteps(each, resolver)), ...computed];
    }
  }
}
