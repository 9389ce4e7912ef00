import { noteDeclared, sharedMap } from '../core/copies';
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
