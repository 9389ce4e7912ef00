import {
  keyTagOf,
  tokenOfStep,
  variantsOf,
  type ChoiceDefinition,
  type Definition,
  type LazyResolver,
  type Resolver,
} from '../core/definition';
import { isSchema } from '../core/inspect';
import type { Token } from '../core/types';
import { pathText } from '../errors/text';
import { ignoresInput } from './receivers';

/** An inner token of a definition, and how the definition uses that token. */
export interface Use {
  readonly token: Token;
  /** A label for messages and diagrams, such as the name of an entry or the tag of a variant. */
  readonly as?: string;
  /** Whether a schema checks the input before the inner token gets that input. */
  readonly checked?: boolean;
  /** Whether the inner token gets the same input as the outer token. */
  readonly sameInput?: boolean;
  /** Whether the inner token is built for every input. */
  readonly always?: boolean;
  /** Whether the inner token is a wrapper, which runs before the outer token's own factory and schema. */
  readonly isWrapper?: boolean;
}

/** Returns the tokens that a definition builds directly. */
export function usesOf(definition: Definition, resolver: Resolver, resolveLazy: LazyResolver): Use[] {
  switch (definition.kind) {
    case 'missing':
    case 'factory':
    case 'scalar':
    case 'schema':
    case 'service':
    case 'ref':
      return [];
    case 'instance':
      return definition.sections.map(({ field, token }) => ({ token, as: field }));
    case 'alias':
    case 'sameInput':
    case 'writeOnly':
    case 'text':
    case 'attempt':
    case 'codec':
      return [whole(definition.token)];
    case 'optional':
    case 'nullable':
    case 'default':
      return [{ token: definition.token, sameInput: true }];
    case 'list':
    case 'record':
      return [{ token: definition.token }];
    case 'field':
      return [{ token: definition.token, as: pathText(definition.at) }];
    case 'inherited':
      return [{ token: definition.token, as: String(definition.name) }];
    case 'withId':
      return [{ ...whole(definition.id), as: 'id' }, whole(definition.token)];
    case 'lazy': {
      const token = resolveLazy(definition);
      return token ? [whole(token)] : [];
    }
    case 'pipe': {
      const tokens = definition.steps.map((step) => tokenOfStep(step, resolver));
      return tokens.flatMap((token, index) =>
        token
          ? [{ token, checked: tokens.slice(0, index).some(isSchema), sameInput: !index, always: true }]
          : [],
      );
    }
    case 'construct':
      return definition.tokens.map(whole);
    case 'object':
      return definition.entries.map(({ name: as, given, token }) =>
        given === token ? { ...whole(token), as } : { token: given, as },
      );
    case 'parts':
      return definition.object.entries
        .filter(({ given }) => ignoresInput(given, resolver))
        .map(({ name: as, given }) => ({ token: given, as }));
    case 'builder': {
      const checked = definition.schemas.length > 0;
      return definition.steps.flatMap(({ name: as, token, at, opaque }) =>
        token ? [{ token, as, checked, sameInput: !at && !opaque && !checked, always: !at }] : [],
      );
    }
    case 'choice': {
      const { fallback } = definition;
      const sameInput = !takesOnlyKey(definition);
      const variants = variantsOf(definition, resolver).map(([as, token]) => ({ token, as, sameInput }));
      const others = fallback ? [{ token: fallback, as: 'fallback', sameInput }] : [];
      return definition.base ? [...others, ...variants] : [...variants, ...others];
    }
  }
}

/** Returns whether a choice's variants get the value under the input's one key, and not the input itself. */
export function takesOnlyKey(choice: ChoiceDefinition): boolean {
  return keyTagOf(choice)?.tag === 'onlyKey';
}

function whole(token: Token): Use {
  return { token, sameInput: true, always: true };
}
