// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- a project that imports the source needs it too
/// <reference path="./tsyringe-table.d.ts" />
// The only module that imports tsyringe. The tsyringe internals that this package uses are declared here, and
// tests/injection/tsyringe-contract.test.ts checks them.
import { earlierPolyfill } from './earlier-polyfill';
import 'reflect-metadata';
import { container, injectable, Lifecycle, type DependencyContainer } from 'tsyringe';
import { typeInfo } from 'tsyringe/dist/cjs/dependency-container.js';

import type { Class } from '../core/types';
import { propertyOf } from '../core/values';
import { sourceTextOf } from './class-source';

// Importing reflect-metadata overwrote the `Reflect` metadata functions. If the application had loaded a smaller
// polyfill before, put its functions back, because they hold the metadata of the classes decorated so far.
Object.assign(Reflect, earlierPolyfill);

export type { DependencyContainer };
export const { Singleton, ContainerScoped, ResolutionScoped } = Lifecycle;

/** The options of a registration that stores no instance. */
export const TRANSIENT = { lifecycle: Lifecycle.Transient };

/** What `delay()` returns. */
export interface DelayedToken {
  wrap(): Class;
  createProxy(create: (type: Class) => unknown): unknown;
}

export interface Provider {
  readonly useValue?: unknown;
  readonly useToken?: unknown;
  readonly useClass?: Class | DelayedToken;
  readonly useFactory?: (container: Container) => unknown;
  /** Only this package's provider of a provided service has this method. Returns the instance, if it has started. */
  startedIn?(container: Container): unknown;
}

/** One registration in a tsyringe container. */
export interface Service {
  readonly provider: Provider;
  readonly options: { readonly lifecycle?: Lifecycle };
  instance?: unknown;
  /** Set on this package's copy of an ancestor's registration, to the container that has the copy. */
  readonly copiedTo?: Container;
}

/** The metadata that `@inject` and the related decorators record for a constructor parameter. */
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
  disposables: Set<Disposable>;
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

/**
 * Returns a child container. Unlike `createChildContainer`, this does not search the parent for container-scoped
 * registrations to copy. `provisions.ts` copies each of them on first use.
 */
export function emptyChildOf(parent: Container): Container {
  return Reflect.construct(parent.constructor, [parent]) as Container;
}

export function isContainer(value: unknown): boolean {
  return typeof propertyOf(value, 'createChildContainer') === 'function';
}

/** Returns whether the container has a registration of its own. tsyringe's copies of a parent's do not count. */
export function hasOwnServices(holder: Container): boolean {
  const providersIn = (each: Container): Provider[] =>
    [...each._registry._registryMap.values()].flat().map(({ provider }) => provider);
  const own = providersIn(holder);
  const inherited = new Set<Provider>();
  for (let at = holder.parent; at && own.length; at = at.parent)
    for (const each of providersIn(at)) inherited.add(each);
  return own.some((provider) => !inherited.has(provider));
}

/**
 * Returns a token's registrations in this container, ignoring its parents. Unlike tsyringe's `isRegistered`, this does
 * not add a map entry for an unknown token.
 */
export function servicesIn(holder: Container, token: unknown): Service[] | undefined {
  const services = holder._registry._registryMap.get(token);
  return services?.length ? services : undefined;
}

/** Returns a container and its ancestors, the nearest first. */
export function chainOf(holder: Container): Container[] {
  return holder.parent ? [holder, ...chainOf(holder.parent)] : [holder];
}

/** Returns the container's own registrations by token, without the copies that `provisions.ts` has stored there. */
export function registrationsIn(holder: Container): [token: unknown, services: Service[]][] {
  return [...holder._registry._registryMap].filter(([token]) => typeof token !== 'object');
}

export function setServices(holder: Container, token: unknown, services: Service[]): void {
  holder._registry._registryMap.set(token, services);
}

/**
 * Returns every token that tsyringe's own resolver has begun to resolve in this container. The resolver looks for the
 * interceptors of each token, and that look-up adds the token to the map.
 */
export function requestedTokens({ interceptors }: Container): Iterable<unknown> {
  return interceptors.preResolution._registryMap.keys();
}

export function hasInterceptors({ interceptors }: Container): boolean {
  return interceptors.preResolution._registryMap.size + interceptors.postResolution._registryMap.size > 0;
}

export function isDelayed(token: unknown): token is DelayedToken {
  return typeof token === 'object' && token !== null && 'createProxy' in token;
}

/** Returns the parameter types that the compiler emitted for this class, ignoring its ancestors. */
export function ownTypes(type: Class): readonly unknown[] | undefined {
  return Reflect.getOwnMetadata('design:paramtypes', type) as unknown[] | undefined;
}

/** Returns the `@inject` metadata of this class by parameter index, ignoring its ancestors. */
export function ownInjects(type: Class): Readonly<Record<string, Parameter>> | undefined {
  return Reflect.getOwnMetadata('injectionTokens', type) as Record<string, Parameter> | undefined;
}

/**
 * Applies `@injectable()` to a class, with `parameters` as its constructor's parameter types. The class first gets its
 * own copy of the `design:paramtypes` metadata. tsyringe's `injectable` modifies that array in place, and would modify
 * the parent class's array if this class had none.
 */
export function makeInjectable(type: Class, parameters: readonly unknown[]): void {
  Reflect.defineMetadata('design:paramtypes', [...parameters], type);
  injectable()(type as new () => unknown);
}

/**
 * Makes tsyringe's own resolver construct `dependency` whenever it constructs the class. The class's metadata stays as it
 * was, so this package's resolver and the subclasses are not affected.
 */
export function injectInstead(type: Class, dependency: Class): void {
  const types = ownTypes(type);
  // Each `@inject` takes the place of one item, so at least one item remains.
  makeInjectable(type, [dependency, ...Object.keys(ownInjects(type) ?? {}).map(() => dependency)]);
  Reflect.defineMetadata('design:paramtypes', types, type);
}

let decoratorsUseTable: boolean | undefined;

/**
 * Returns whether this class itself has `@injectable()`, `@singleton()` or a related decorator. Those decorators record
 * the class in tsyringe's internal `typeInfo` map. Returns `undefined` if the answer is unknown, which happens when a
 * bundle has two copies of that map and the decorators write to the one that this module did not import.
 */
export function isInjectable(type: Class): boolean | undefined {
  if (decoratorsUseTable === undefined) {
    // eslint-disable-next-line @typescript-eslint/no-extraneous-class -- only its identity is used
    class Probe {}
    injectable()(Probe);
    decoratorsUseTable = typeInfo.has(Probe);
  }
  return decoratorsUseTable ? typeInfo.has(type) || isAutoInjectable(type) : undefined;
}

/**
 * Returns whether `@autoInjectable()` made this class. That decorator records nothing, and returns a subclass whose
 * constructor resolves the services. So look for a property name of that constructor, which minifiers keep.
 */
function isAutoInjectable(type: Class): boolean {
  return Object.getPrototypeOf(type) !== Function.prototype && sourceTextOf(type).includes('.transformArgs');
}
