// Checks the entries and options of `model` and `objectOf`, and merges them with those of a parent model.
import type { Definition, Entry, Meta } from '../../core/definition';
import { isToken } from '../../core/inspect';
import { ownDefinitionOf } from '../../core/key-token';
import { hasFact } from '../../core/kinds';
import type { Token } from '../../core/types';
import { ignoreRejection } from '../../core/values';
import { isRecord, type Fields } from '../../engine/input-access';
import type { Planner, Run } from '../../engine/plan';
import { expected, spellingInside } from '../../errors/messages';
import {
  assertBoolean,
  assertEntryToken,
  assertFunction,
  assertToken,
  refuse,
} from '../../errors/registration-error';
import { messageOf, quote } from '../../errors/text';
import type { Aggregate } from '../../plans/aggregate';
import { runCheck } from '../../plans/check';
import type { Computation, Computing } from '../../plans/computed';

/** The validated entries and options of a `model` or an `objectOf`, including those inherited from a parent model. */
export interface Shape extends Computing {
  readonly entries: ReadonlyMap<string, Token>;
  /** Returns the name of the field that an entry reads. */
  readonly fieldOf: (name: string) => string;
  readonly exact: boolean;
  readonly partial: boolean;
  /** The token that describes each computed value. No name is both an entry and a computed value. */
  readonly computed: ReadonlyMap<string, Token>;
  readonly meta: Meta | undefined;
}

/**
 * Maps the definition of each section to the function that makes the plan of an object with such an entry.
 * `instancesOf` adds the function, so that a bundle without `instancesOf` does not contain it.
 */
export const hostPlans = new WeakMap<
  Definition,
  (aggregate: Aggregate, entries: readonly Entry[], planner: Planner) => Run
>();

/** Returns the names of an object's properties: the entries, and then the computed values. */
export function propertyNamesOf({ entries, computed }: Shape): string[] {
  return [...entries.keys(), ...computed.keys()];
}

/** Checks the user's arguments, and adds them to the parent's shape. Each error message starts with `place`. */
export function shapeOf(place: string, entries: unknown, options: unknown, parent?: Shape): Shape {
  if (!isRecord(entries, false) || isToken(entries)) refuse(place, expected('an object of entries', entries));
  if (options !== undefined && !isRecord(options, false))
    refuse(place, expected('an object of options', options));
  const {
    names = parent?.fieldOf ?? String,
    exact = parent?.exact ?? false,
    check,
    computed,
    partial = false,
    meta,
    ...others
  } = options ?? {};
  const [surplus] = Object.keys(others);
  if (surplus !== undefined)
    refuse(
      place,
      `there is no option ${quote(surplus)}. There are names, exact, check, computed, meta and, for objectOf, partial`,
    );
  assertBoolean(exact, 'exact', place);
  assertBoolean(partial, 'partial', place);
  assertFunction(names, place, 'a function as names');
  if (check !== undefined) assertFunction(check, place, 'a function as check');

  const tokens = new Map(parent?.entries);
  for (const [name, token] of Object.entries(entries)) {
    assertEntryToken(token, `${place} with the entry ${quote(name)}`);
    assertNotWrapped(token, `${place} with the entry ${quote(name)}`);
    tokens.set(name, token);
  }
  const own = checkedComputed(computed, entries, place);
  const replacedEntries = [
    ...(parent?.replacedEntries ?? []),
    ...own.map(({ name }) => name).filter((name) => tokens.delete(name)),
  ];
  const isComputed = (name: string): boolean => !tokens.has(name);
  const allComputed = [...(parent?.computed ?? []), ...own.map(({ name, token }) => [name, token] as const)];

  const fieldOf = names as Shape['fieldOf'];
  for (const [name] of allComputed) if (isComputed(name)) assertFieldName(name, fieldOf(name), place);
  for (const [name, token] of tokens) if (!namesItsSource(token)) assertFieldName(name, fieldOf(name), place);
  return {
    entries: tokens,
    fieldOf,
    exact,
    partial,
    checks: [...(parent?.checks ?? []), ...(check ? [runCheck(check)] : [])],
    computed: new Map(allComputed.filter(([name]) => isComputed(name))),
    computations: [...(parent?.computations ?? []), own]
      .map((layer) => layer.filter(({ name }) => isComputed(name)))
      .filter((layer) => layer.length),
    replacedEntries: replacedEntries.filter(isComputed),
    meta: meta === undefined ? undefined : checkedMeta(meta, place),
  };
}

function checkedComputed(
  computed: unknown,
  entries: Fields,
  place: string,
): (Computation & { token: Token })[] {
  if (computed === undefined) return [];
  if (!isRecord(computed, false)) refuse(place, expected('an object as computed', computed));
  return Object.entries(computed).map(([name, pair]) => {
    const here = `${place} with the computed value ${quote(name)}`;
    if (!Array.isArray(pair) || pair.length !== 2 || typeof pair[1] !== 'function')
      refuse(here, 'write it as a token and a function, such as [Number, (parts) => …]');
    const [token, compute] = pair as [unknown, Computation['compute']];
    assertToken(token, here);
    if (namesItsSource(token))
      refuse(
        here,
        'its token only describes the value and reads nothing. Give the token of the value, such as Number',
      );
    if (Object.hasOwn(entries, name))
      refuse(here, 'an entry has the same name. Remove the entry, or rename it');
    return { name, token, compute };
  });
}

function assertFieldName(name: string, field: unknown, place: string): void {
  if (ignoreRejection(field)) refuse(place, 'names returned a promise. Make it synchronous');
  if (typeof field !== 'string')
    refuse(place, `names must give a string for ${quote(name)}, but it gave ${quote(field)}`);
}

/**
 * Validates `meta` and returns a deep copy, so that changing the user's object later does not affect the JSON Schema.
 */
function checkedMeta(meta: unknown, place: string): Meta {
  if (!isRecord(meta, false) || isToken(meta))
    refuse(place, expected('an object of JSON Schema keywords as meta', meta));
  if (meta.id !== undefined && (typeof meta.id !== 'string' || !meta.id))
    refuse(place, `meta.id must be a name such as "User", but it is ${quote(meta.id)}`);
  try {
    return JSON.parse(JSON.stringify(meta)) as Meta;
  } catch (thrown) {
    return refuse(place, `meta must be JSON data: ${messageOf(thrown)}`);
  }
}

/**
 * Returns the definition stored in a key, after unwrapping any alias or `writeOnly`. Registrations are ignored. Returns
 * `undefined` for a class or a schema.
 */
export function definitionBehind(token: Token): Definition | undefined {
  const definition = ownDefinitionOf(token);
  return definition?.kind === 'alias' || definition?.kind === 'writeOnly'
    ? definitionBehind(definition.token)
    : definition;
}

/**
 * Returns whether a token says where its value comes from, as `field()`, `inherited()` and `service()` do. An entry
 * with any other token reads the input field that has the entry's name.
 */
export function namesItsSource(token: Token): boolean {
  return hasFact(definitionBehind(token), 'namesItsSource');
}

/**
 * Throws for an entry such as `a: optional(field('b', X))`. That entry would read `input.a.b`, although the user almost
 * certainly means `input.b`. The correct form is `field('b', optional(X))`.
 */
function assertNotWrapped(token: Token, place: string): void {
  const outer = definitionBehind(token);
  if (!hasFact(outer, 'goesInsideField')) return;
  let inner: Definition | undefined = outer;
  while (hasFact(inner, 'goesInsideField')) inner = definitionBehind(inner.token);
  if (!hasFact(inner, 'namesItsSource')) return;
  const wrapper = outer.kind === 'default' ? 'withDefault' : outer.kind;
  if (inner.kind === 'service')
    refuse(place, `a service never comes from the input, so write it with no ${wrapper}()`);
  if (hostPlans.has(inner)) refuse(place, `an absent section is empty, so write it with no ${wrapper}()`);
  refuse(place, `${wrapper}() goes inside: write ${spellingInside(inner, wrapper)}`);
}
