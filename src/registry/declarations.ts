import type { FactoryOptions } from './options';

/** What a decorator asked for, kept so that any registry can `use` its class. */
export interface Declaration {
  readonly token: unknown;
  readonly source: unknown;
  readonly options: FactoryOptions;
}

const declarations = new WeakMap<object, readonly Declaration[]>();

export function declare(type: object, declaration: Declaration): void {
  declarations.set(type, [...declarationsOf(type), declaration]);
}

export function declarationsOf(value: unknown): readonly Declaration[] {
  return (typeof value === 'function' && declarations.get(value)) || [];
}
