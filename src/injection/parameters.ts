import { isClass } from '../core/inspect';
import type { Class } from '../core/types';
import { forwardsArguments, parameterName, sourceTextOf } from './class-source';
import { isInjectable, makeInjectable, ownInjects, ownTypes, type Parameter } from './tsyringe';

const parameterCache = new WeakMap<Class, readonly Parameter[]>();

/** Returns the injection parameters of a class's constructor. An undeclared parameter has the token `undefined`. */
export function parametersOf(type: Class, inject?: readonly unknown[]): readonly Parameter[] {
  let parameters = inject ? undefined : parameterCache.get(type);
  if (!parameters) {
    parameters = declarationsOf(type, inject).map(toParameter);
    // Do not cache the list while a parameter has no token, because a decorator or registration may declare it later.
    if (!inject && parameters.every(({ token }) => token !== undefined)) parameterCache.set(type, parameters);
  }
  return parameters;
}

/**
 * Returns the injection parameters of a service class. This is `parametersOf` with one exception, for a class such as
 * `class Db extends LibraryClient {}`, whose inherited constructor has parameters but declares no services for them. If
 * that class is registered or injectable, it is constructed with no arguments, as tsyringe would do.
 */
export function parametersOfService(type: Class, registered: boolean): readonly Parameter[] {
  const parameters = parametersOf(type);
  const unknown =
    parameters.length > 0 && type.length === 0 && parameters.every(({ token }) => token === undefined);
  return unknown && !hasDeclarations(type) && (registered || isInjectable(type) !== false) ? [] : parameters;
}

function hasDeclarations(type: Class | undefined): boolean {
  return !!type && (!!ownInjects(type) || !!ownTypes(type)?.length || hasDeclarations(forwardsTo(type)));
}

/** Makes a class injectable, both for this package and for tsyringe. */
export function declareParameters(type: Class, inject?: readonly unknown[]): void {
  makeInjectable(type, declarationsOf(type, inject, true));
  parameterCache.delete(type);
}

function toParameter(declared: unknown): Parameter {
  const described = typeof declared === 'object' && declared !== null && 'token' in declared;
  return described ? declared : { token: declared };
}

/** Returns the declared token of each parameter. Reads the class and each ancestor that receives its arguments. */
function declarationsOf(type: Class, inject: readonly unknown[] | undefined, injectable = false): unknown[] {
  const declared: unknown[] = [];
  let complete = false;
  let length = 0;
  for (let at: Class | undefined = type; at; at = forwardsTo(at)) {
    length = at.length;
    if (complete) continue;
    // The compiler emits the types of all constructor parameters for a class with any decorator, even an unrelated one.
    // Use all the types only if the class is injectable. Otherwise use the first `at.length`, which stops before the
    // first parameter with a default value, so that the default is not replaced by a service.
    injectable ||= isInjectable(at) !== false;
    const types = inject ?? ownTypes(at)?.slice(0, injectable ? undefined : at.length);
    for (const [index, value] of Object.entries(ownInjects(at) ?? {})) declared[Number(index)] ??= value;
    types?.forEach((value, index) => (declared[index] ??= value));
    complete = types !== undefined;
  }
  // An empty list, as in `inject: []`, says that an inherited constructor needs nothing.
  if (complete && !declared.length && !type.length) return [];
  declared.length = Math.max(length, declared.length);
  // The copy has `undefined` in place of each hole.
  return [...declared];
}

/**
 * Returns the parent class that receives this class's constructor arguments, if any.
 *
 * A class with no constructor passes its arguments to its parent, but `constructor() { super(new Config()); }` does
 * not. Both have a `length` of 0, so only the source text tells them apart. A parent that is built in or is a plain
 * function (`Error`, `EventEmitter`) is ignored unless it has injection metadata.
 */
function forwardsTo(type: Class): Class | undefined {
  const parent: unknown = Object.getPrototypeOf(type);
  // A class with no own `prototype` comes from `bind()`. Its source text cannot be read, and its arguments are already
  // bound, so its parent is not examined.
  if (!Object.hasOwn(type, 'prototype') || type.length > 0 || !isClass(parent) || !forwardsArguments(type))
    return undefined;
  return sourceTextOf(parent).startsWith('class') || ownTypes(parent) || ownInjects(parent)
    ? parent
    : undefined;
}

/** Describes a parameter for a message, such as "parameter 2 (units)". Omits the name if it cannot be read. */
export function parameterText(type: Class, index: number): string {
  const name = parameterName(type, index);
  const parent = name ? undefined : forwardsTo(type);
  return parent ? parameterText(parent, index) : `parameter ${index + 1}${name ? ` (${name})` : ''}`;
}
