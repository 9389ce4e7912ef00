import { noteDeclared, sharedMap } from '../core/copies';
import type { ChoiceDefinition } from '../core/definition';
import { KeyToken } from '../core/key-token';
import type { Token } from '../core/types';
import type { FactoryOptions } from './options';

/** What a decorator asked for, kept so that any registry can `use` its class. */
export interface Declaration {
  readonly token: Token;
  readonly source: unknown;
  readonly options: FactoryOptions;
}

/** Shared, so that `use` and `discover` know a class that another installed copy has decorated. */
const declarations = sharedMap<readonly Declaration[]>('declarations');

export function declare(type: object, declaration: Declaration): void {
  declarations.set(type, [...declarationsOf(type), declaration]);
  noteDeclared(declaration.token);
}

export function declarationsOf(value: unknown): readonly Declaration[] {
  return (typeof value === 'function' && declarations.get(value)) || [];
}

/** What the `@discriminator` of a class says, if it has one. */
export function declaredFamily(type: unknown): ChoiceDefinition | undefined {
  for (const { source } of declarationsOf(type))
    if (source instanceof KeyToken && source.definition.kind === 'choice') return source.definition;
  return undefined;
}
