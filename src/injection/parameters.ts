import { isClass } from '../core/inspect';
import type { Class } from '../core/types';
import { forwardsArguments, parameterName, sourceOf } from './class-source';
import { isInjectable, makeInjectable, ownInjects, ownTypes, type Parameter } from './tsyringe';

const known = new WeakMap<Class, readonly Parameter[]>();

/** What a constructor needs. A parameter that nothing declares has the token `undefined`. */
export function parametersOf(type: Class, inject?: readonly unknown[]): readonly Parameter[] {
  let parameters = inject ? undefined : known.get(type);
  if (!parameters) {
    parameters = declarationsOf(type, inject).map(toParameter);
    // An incomplete list is read again, so that a later declaration can mend it.
    if (!inject && parameters.every(({ token }) => token !== undefined)) known.set(type, parameters);
  }
  return parameters;
}

/**
 * The same for a service. One that inherits a constructor of which nothing is declared, such as that of a
 * library's client, gets no arguments if it is registered or injectable. So it does from tsyringe.
 */
export function parametersOfService(type: Class, registered: boolean): readonly Parameter[] {
  const parameters = parametersOf(type);
  const unknown =
    parameters.length > 0 && type.length === 0 && parameters.every(({ token }) => token === undefined);
  return unknown && !declares(type) && (registered || isInjectable(type) !== false) ? [] : parameters;
}

function declares(type: Class | undefined): boolean {
  return !!type && (!!ownInjects(type) || !!ownTypes(type)?.length || declares(forwardsTo(type)));
}

/** Makes a class injectable, for this package and for tsyringe alike. */
export function declareParameters(type: Class, inject?: readonly unknown[]): void {
  makeInjectable(type, declarationsOf(type, inject, true));
  known.delete(type);
}

function toParameter(declared: unknown): Parameter {
  const described = typeof declared === 'object' && declared !== null && 'token' in declared;
  return described ? declared : { token: declared };
}

/** Collects the declarations from a class up to the one whose constructor it runs. */
function declarationsOf(type: Class, inject: readonly unknown[] | undefined, injectable = false): unknown[] {
  const declared: unknown[] = [];
  let complete = false;
  let length = 0;
  for (let at: Class | undefined = type; at; at = forwardsTo(at)) {
    length = at.length;
    if (complete) continue;
    // Any decorator makes the compiler emit the types. Unless it is tsyringe's, a parameter keeps its default.
    injectable ||= isInjectable(at) !== false;
    const types = inject ?? ownTypes(at)?.slice(0, injectable ? undefined : at.length);
    for (const source of [ownInjects(at), types]) {
      for (const [index, value] of Object.entries(source ?? {})) declared[Number(index)] ??= value;
    }
    complete = types !== undefined;
  }
  // An empty list, as in `inject: []`, says that an inherited constructor needs nothing.
  if (complete && !declared.length && !type.length) return [];
  return Array.from({ length: Math.max(length, declared.length) }, (_, index) => declared[index]);
}

/**
 * The parent that gets this class's arguments, if any. Only the source text tells an inherited constructor
 * from one that takes nothing and calls `super` with arguments of its own. A parent that is built in or a
 * plain function (`Error`, `EventEmitter`) is passed over unless it declares something.
 */
function forwardsTo(type: Class): Class | undefined {
  const parent: unknown = Object.getPrototypeOf(type);
  // A bound class has no source text to read, and has its own arguments already.
  if (!Object.hasOwn(type, 'prototype') || type.length > 0 || !isClass(parent) || !forwardsArguments(type))
    return undefined;
  return sourceOf(parent).startsWith('class') || ownTypes(parent) || ownInjects(parent) ? parent : undefined;
}

/** As in "parameter 2 (units)". The name is left out where the source text does not give it plainly. */
export function parameterText(type: Class, index: number): string {
  const name = parameterName(type, index);
  const parent = name ? undefined : forwardsTo(type);
  return parent ? parameterText(parent, index) : `parameter ${index + 1}${name ? ` (${name})` : ''}`;
}
