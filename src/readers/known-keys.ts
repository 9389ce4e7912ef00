// Which keys of an input a token reads. `exact` refuses the others.
import {
  createLazyResolver,
  familiesOf,
  variantsFor,
  variantsOf,
  type ChoiceDefinition,
  type Definition,
  type Resolver,
} from '../core/definition';
import { isTag } from '../core/inspect';
import { hasFact } from '../core/kinds';
import type { Path, Schema, Token } from '../core/types';
import { propertyOf } from '../core/values';
import { valueAt } from '../engine/input-access';
import { ownJsonSchema } from '../schemas/own-json-schema';
import { graphOf } from './token-graph';
import { usesOf } from './uses';

export interface KnownKeys {
  readonly keys: ReadonlySet<string>;
  /** Whether a dictionary reads every key. */
  readonly all: boolean;
  /** Whether a choice was on the way, so that another input may have others. */
  readonly varies: boolean;
}

/** The keys that a definition reads. With no `input`, those of all the variants of a choice count. */
export function knownKeys(definition: Definition, resolver: Resolver, input?: unknown): KnownKeys {
  const keys = new Set<string>();
  let [all, varies] = [false, false];
  const variants = (choice: ChoiceDefinition): readonly Token[] => {
    const fallback = choice.fallback ? [choice.fallback] : [];
    varies ||= !!(choice.base ?? choice.variants);
    if (input === undefined || typeof choice.by === 'function')
      return [...variantsOf(choice, resolver).map(([, token]) => token), ...fallback];
    const tag = valueAt(input, choice.by);
    const chosen = isTag(tag) ? variantsFor(choice, String(tag), resolver) : [];
    return chosen.length ? chosen : fallback;
  };
  for (const each of onSameInput(definition, resolver, variants)) {
    all ||= each.kind === 'record';
    for (const step of firstSteps(each, resolver)) if (step !== undefined) keys.add(String(step));
  }
  return { keys, all, varies };
}

/** Returns the names that an `inherited` reads at any depth below a definition. */
export function inheritedNames(definition: Definition, resolver: Resolver): Set<string> {
  const inner = usesOf(definition, resolver, createLazyResolver()).map((use) => use.token);
  return new Set(
    graphOf(inner, resolver).flatMap((node) =>
      node.definition.kind === 'inherited' ? String(node.definition.name) : [],
    ),
  );
}

/** Whether an `exact` object may get the very input of this token. */
export function mayBeExact(token: Token, resolver: Resolver): boolean {
  const definitions = onSameInput({ kind: 'alias', token }, resolver, () => []);
  return definitions.some((each) => each.kind === 'choice' || (each.kind === 'object' && each.exact));
}

/** A definition, and all that get its very input. `variants` says which of a choice's do. */
function onSameInput(
  first: Definition,
  resolver: Resolver,
  variants: (choice: ChoiceDefinition) => readonly Token[],
): Definition[] {
  const definitions = [first];
  const seen = new Set<Token>();
  const open = createLazyResolver();
  for (const each of definitions) {
    const uses = each.kind === 'choice' ? [] : usesOf(each, resolver, open);
    // Behind a schema, a token still reads the same keys.
    const tokens = uses
      .filter(({ sameInput, checked, always }) => sameInput || (checked && always))
      .map(({ token }) => token);
    for (const token of each.kind === 'choice' ? variants(each) : tokens) {
      if (seen.has(token)) continue;
      seen.add(token);
      const { definition, schema } = resolver.resolve(token);
      definitions.push(definition, ...(schema ? [{ kind: 'schema', schema } as const] : []));
    }
  }
  return definitions;
}

/** The steps that a definition itself takes into its input. What a user's function reads cannot be seen. */
function firstSteps(definition: Definition, resolver: Resolver): (Path[number] | undefined)[] {
  if (!hasFact(definition, 'declaresKeys')) return [];
  switch (definition.kind) {
    case 'field':
      return [definition.at, ...definition.aliases].map(([step]) => step);
    case 'inherited':
      return [definition.name];
    case 'choice':
      return typeof definition.by === 'function' ? [] : [definition.by[0]];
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
      // `toPlain` writes the computed values, and its data must build again under `exact`.
      const computed = definition.computed.map(({ field }) => field);
      return [...[...named, ...families].flatMap((each) => firstSteps(each, resolver)), ...computed];
    }
  }
}

/** zod calls them its `shape`, and valibot its `entries`. Any other schema may tell them in its JSON Schema. */
function keysOfSchema(schema: Schema): string[] {
  const members = propertyOf(schema, 'shape') ?? propertyOf(schema, 'entries');
  return Object.keys(members ?? ownJsonSchema(schema, 'input', 'draft-2020-12').properties ?? {});
}
