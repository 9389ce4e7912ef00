// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- a project that imports the source needs it too
/// <reference path="./tsyringe-table.d.ts" />
// The one module that imports tsyringe. What it uses beyond the public API is declared here, and pinned by
// tests/injection/tsyringe-contract.test.ts.
import { earlierPolyfill } from './earlier-polyfill';
import 'reflect-metadata';
import { container, injectable, Lifecycle, type DependencyContainer } from 'tsyringe';
import { typeInfo } from 'tsyringe/dist/cjs/dependency-container.js';

import type { Class } from '../core/types';

// It holds the metadata of the classes that were decorated so far, so it stays in charge.
Object.assign(Reflect, earlierPolyfill);

export type { DependencyContainer };
export const { Singleton, ContainerScoped, ResolutionScoped } = Lifecycle;

/** What `delay()` returns. */
export interface Delayed {
  wrap(): Class;
  createProxy(create: (type: Class) => unknown): unknown;
}

export interface Provider {
  readonly useValue?: unknown;
  readonly useToken?: unknown;
  readonly useClass?: Class | Delayed;
  readonly useFactory?: (container: Container) => unknown;
}

export interface Service {
  readonly provider: Provider;
  readonly options: { readonly lifecycle?: Lifecycle };
  instance?: unknown;
}

/** What `@inject` and its kin record of a parameter. */
export interface Parameter {
  readonly token: unknown;
  readonly multiple?: boolean;
  readonly isOptional?: boolean;
  readonly transform?: unknown;
  readonly transformArgs?: readonly unknown[];
}

export interface Disposable {
  dispose(): unknown;
}

export interface Container {
  readonly parent?: Container;
  readonly _registry: { readonly _registryMap: Map<unknown, Service[]> };
  readonly interceptors: Record<
    'preResolution' | 'postResolution',
    { readonly _registryMap: Map<unknown, unknown> }
  >;
  readonly disposables: Set<Disposable>;
  disposed: boolean;
  resolve(token: unknown): unknown;
  resolveAll(token: unknown): unknown;
  dispose(): unknown;
  register(token: unknown, provider: Provider): unknown;
  createChildContainer(): Container;
  executePreResolutionInterceptor(token: unknown, kind: 'Single' | 'All'): void;
  executePostResolutionInterceptor(token: unknown, result: unknown, kind: 'Single' | 'All'): void;
}

export const globalContainer = container as DependencyContainer & Container;

/** The registrations of this very container. Unlike `isRegistered`, it stores nothing for a miss. */
export function servicesIn(holder: Container, token: unknown): Service[] | undefined {
  const services = holder._registry._registryMap.get(token);
  return services?.length ? services : undefined;
}

export function setServices(holder: Container, token: unknown, services: Service[]): void {
  holder._registry._registryMap.set(token, services);
}

export function hasInterceptors({ interceptors }: Container): boolean {
  return interceptors.preResolution._registryMap.size + interceptors.postResolution._registryMap.size > 0;
}

export function isDelayed(token: unknown): token is Delayed {
  return typeof token === 'object' && token !== null && 'createProxy' in token;
}

/** The parameter types that the compiler emitted for this very class. */
export function ownTypes(type: Class): readonly unknown[] | undefined {
  return Reflect.getOwnMetadata('design:paramtypes', type) as unknown[] | undefined;
}

/** The `@inject`s of this very class, by position. */
export function ownInjects(type: Class): Readonly<Record<string, Parameter>> | undefined {
  return Reflect.getOwnMetadata('injectionTokens', type) as Record<string, Parameter> | undefined;
}

/** The class gets a list of its own first, since `injectable` edits the list that it finds, even a parent's. */
export function makeInjectable(type: Class, parameters: readonly unknown[]): void {
  Reflect.defineMetadata('design:paramtypes', [...parameters], type);
  injectable()(type as new () => unknown);
}

let tableIsLive: boolean | undefined;

/**
 * Whether `@injectable()`, `@singleton()` or one of their kin is on this very class. It is `undefined` in a bundle
 * where the table that is imported here is not the one that they write to.
 */
export function isInjectable(type: Class): boolean | undefined {
  if (tableIsLive === undefined) {
    // eslint-disable-next-line @typescript-eslint/no-extraneous-class -- only its identity is used
    class Probe {}
    injectable()(Probe);
    tableIsLive = typeInfo.has(Probe);
  }
  return tableIsLive ? typeInfo.has(type) : undefined;
}
