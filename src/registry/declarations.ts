import { noteDeclared, sharedMap } from '../core/copies';
import { isFamily, type ChoiceDefinition } from '../core/definition';
import { ownDefinitionOf } from '../core/key-token';
import type { Token } from '../core/types';
import type { FactoryOptions } from './options';

/** The registration that a decorator made. It is stored so that `registry.use()` can repeat it in another registry. */
export interface Declaration {
  readonly token: Token;
  readonly source: unknown;
  readonly options: FactoryOptions;
}

/**
 * Maps each decorated class to the registrations that its decorators made. All installed copies of the package share
 * this map, so `registry.use()` and `discover()` recognize a class that any copy decorated.
 */
const declarations = sharedMap<readonly Declaration[]>('declarations');

export function declare(type: object, declaration: Declaration): void {
  declarations.set(type, [...declarationsOf(type), declaration]);
  noteDeclared(declaration.token);
}

export function declarationsOf(value: unknown): readonly Declaration[] {
  return (typeof value === 'function' && declarations.get(value)) || [];
}

/** Maps each class with `@provide` to the decorator's options. All installed copies of the package share this map too. */
export const providedClasses = /* @__PURE__ */ sharedMap<object>('provided');

/** Returns the definition that the class's `@discriminator` declared, or `undefined` if the class has none. */
export function declaredFamily(type: unknown): ChoiceDefinition | undefined {
  return declarationsOf(type)
    .map(({ source }) => ownDefinitionOf(source))
    .find((definition) => isFamily(type, definition));
}
