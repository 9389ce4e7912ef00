// Checks the entries and options of `model` and `objectOf`, and merges them with those of a parent model.
import type { Definition, Meta } from '../../core/definition';
import { isToken } from '../../core/inspect';
import { ownDefinitionOf } from '../../core/key-token';
import { hasFact } from '../../core/kinds';
import type { Token } from '../../core/types';
import { ignoreRejection } from '../../core/values';
import { isRecord } from '../../engine/input-access';
import type { Run } from '../../engine/plan';
import { assertBoolean, assertFunction, assertToken, refuse } from '../../errors/registration-error';
import { messageOf, quote } from '../../errors/text';
import { expected, spellingInside } from '../../errors/wording';
import { runCheck } from '../../plans/check';

/** The checked entries and options of an object, including those that it inherits. */
export interface Shape {
  readonly entries: ReadonlyMap<string, Token>;
  /** Returns the name of the field that an entry reads. */
  readonly fieldOf: (name: string) => string;
  readonly exact: boolean;
  /** The `check` of each layer, the parent's first. */
  readonly checks: readonly Run[];
  readonly meta: Meta | undefined;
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
    meta,
    ...others
  } = options ?? {};
  const [surplus] = Object.keys(others);
  if (surplus !== undefined)
    refuse(place, `there is no option ${quote(surplus)}. There are names, exact and check, and also meta`);
  assertBoolean(exact, 'exact', place);
  assertFunction(names, place, 'a function as names');
  if (check !== undefined) assertFunction(check, place, 'a function as check');

  const tokens = new Map(parent?.entries);
  for (const [name, token] of Object.entries(entries)) {
    assertToken(token, `${place} with the entry ${quote(name)}`);
    assertNotWrapped(token, `${place} with the entry ${quote(name)}`);
    tokens.set(name, token);
  }
  const fieldOf = names as Shape['fieldOf'];
  for (const [name, token] of tokens) if (!namesItsSource(token)) assertFieldName(name, fieldOf(name), place);
  return {
    entries: tokens,
    fieldOf,
    exact,
    checks: [...(parent?.checks ?? []), ...(check ? [runCheck(check)] : [])],
    meta: meta === undefined ? undefined : checkedMeta(meta, place),
  };
}

function assertFieldName(name: string, field: unknown, place: string): void {
  if (ignoreRejection(field)) refuse(place, 'names returned a promise. Make it synchronous');
  if (typeof field !== 'string')
    refuse(place, `names must give a string for ${quote(name)}, but it gave ${quote(field)}`);
}

/** Returns a copy of `meta` as JSON data, so that a later change to the user's object changes no JSON Schema. */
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

/** Returns the definition that a key has without any registry, after following its aliases. */
export function definitionBehind(token: Token): Definition | undefined {
  const definition = ownDefinitionOf(token);
  return definition?.kind === 'alias' ? definitionBehind(definition.token) : definition;
}

/** Returns whether a token says where its value comes from. Any other entry reads the field of its own name. */
export function namesItsSource(token: Token): boolean {
  return hasFact(definitionBehind(token), 'namesItsSource');
}

/** Refuses `optional(field(…))` and the like, which would look for the named field inside the entry's own field. */
function assertNotWrapped(token: Token, place: string): void {
  const outer = definitionBehind(token);
  if (!hasFact(outer, 'goesInsideField')) return;
  let inner: Definition | undefined = outer;
  while (hasFact(inner, 'goesInsideField')) inner = definitionBehind(inner.token);
  if (!hasFact(inner, 'namesItsSource')) return;
  const wrapper = outer.kind === 'default' ? 'withDefault' : outer.kind;
  if (inner.kind === 'service')
    refuse(place, `a service never comes from the input, so write it with no ${wrapper}()`);
  refuse(place, `${wrapper}() goes inside: write ${spellingInside(inner, wrapper)}`);
}
