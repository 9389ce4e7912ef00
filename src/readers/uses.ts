import { tokenOfStep, variantsOf, type Definition, type LazyOpener, type Resolver } from '../core/definition';
import { isSchema } from '../core/inspect';
import type { Token } from '../core/types';
import { pathText } from '../errors/text';

/** A token that another needs. */
export interface Use {
  readonly token: Token;
  /** The part name or the tag. */
  readonly as?: string;
  /** Whether a schema has checked the input that it gets. */
  readonly checked?: boolean;
}

/** The tokens that a definition builds. */
export function usesOf(definition: Definition, resolver: Resolver, open: LazyOpener): Use[] {
  switch (definition.kind) {
    case 'missing':
    case 'factory':
    case 'scalar':
    case 'schema':
    case 'service':
    case 'ref':
      return [];
    case 'alias':
    case 'optional':
    case 'nullable':
    case 'attempt':
    case 'default':
    case 'list':
    case 'record':
      return [{ token: definition.token }];
    case 'field':
      return [{ token: definition.token, as: pathText(definition.at) }];
    case 'inherited':
      return [{ token: definition.token, as: String(definition.name) }];
    case 'withId':
      return [{ token: definition.id, as: 'id' }, { token: definition.token }];
    case 'lazy': {
      const token = open(definition);
      return token ? [{ token }] : [];
    }
    case 'pipe': {
      const tokens = definition.steps.map((step) => tokenOfStep(step, resolver));
      return tokens.flatMap((token, index) =>
        token ? [{ token, checked: tokens.slice(0, index).some(isSchema) }] : [],
      );
    }
    case 'construct':
      return definition.tokens.map((token) => ({ token }));
    case 'builder': {
      const checked = definition.schemas.length > 0;
      return definition.steps.flatMap(({ name: as, token }) => (token ? [{ token, as, checked }] : []));
    }
    case 'choice': {
      const { fallback } = definition;
      const variants = variantsOf(definition, resolver).map(([as, token]) => ({ token, as }));
      const others = fallback ? [{ token: fallback, as: 'fallback' }] : [];
      return definition.base ? [...others, ...variants] : [...variants, ...others];
    }
  }
}
