// What `model` and `objectOf` share: from the user's entries and options to a key.
import type { Definition, Entry } from '../core/definition';
import { isToken } from '../core/inspect';
import { ownDefinitionOf } from '../core/key-token';
import { hasFact } from '../core/kinds';
import type { Key, Token } from '../core/types';
import { ignoreRejection, kindOf } from '../core/values';
import { callback } from '../engine/call';
import { Composite } from '../engine/composite';
import type { Context } from '../engine/context';
import { isRecord } from '../engine/input-access';
import { andThen } from '../engine/outcome';
import type { Run } from '../engine/plan';
import { InputError } from '../errors/input-error';
import { assertFunction, assertToken, refuse } from '../errors/registration-error';
import { quote } from '../errors/text';
import { expected, spellingInside } from '../errors/wording';
import { Aggregate, type Target } from '../plans/aggregate';
import { Part, partOf } from '../plans/aggregate-part';
import { UnknownKeys } from '../plans/exact';
import { hiderFor } from '../plans/hider';
import { field } from './field';

/** The entries and options of an object, with those that it inherits. */
export interface Shape {
  readonly entries: ReadonlyMap<string, Token>;
  readonly names: ((name: string) => string) | undefined;
  readonly exact: boolean;
  readonly checks: readonly Run[];
}

/** Checks the arguments, and adds them to the parent's. `place` opens the message. */
export function shapeOf(place: string, entries: unknown, options: unknown, parent?: Shape): Shape {
  if (!isRecord(entries, false) || isToken(entries)) refuse(place, expected('an object of entries', entries));
  if (options !== undefined && !isRecord(options, false))
    refuse(place, expected('an object of options', options));
  const { names = parent?.names, exact = parent?.exact ?? false, check, ...others } = options ?? {};
  const [surplus] = Object.keys(others);
  if (surplus !== undefined)
    refuse(place, `there is no option ${quote(surplus)}. There are names, exact and check`);
  if (typeof exact !== 'boolean') refuse(place, `exact must be true or false, but it is ${quote(exact)}`);
  if (names !== undefined) assertFunction(names, place, 'a function as names');
  if (check !== undefined) assertFunction(check, place, 'a function as check');

  const tokens = new Map(parent?.entries);
  for (const [name, token] of Object.entries(entries)) {
    assertToken(token, `${place} with the entry ${quote(name)}`);
    assertNotWrapped(token, `${place} with the entry ${quote(name)}`);
    tokens.set(name, token);
  }
  const checks = [...(parent?.checks ?? []), ...(check ? [runCheck(check as Check)] : [])];
  const shape = { entries: tokens, names: names as Shape['names'], exact, checks };
  for (const [name, token] of tokens) {
    const at: unknown = isPlaced(token) ? name : fieldOf(name, shape);
    if (ignoreRejection(at)) refuse(place, 'names returned a promise. Make it synchronous');
    if (typeof at !== 'string')
      refuse(place, `names must give a string for ${quote(name)}, but it gave ${quote(at)}`);
  }
  return shape;
}

type Check = (parts: unknown, context: Context) => unknown;

function runCheck(check: Check): Run {
  const run = callback('the check', check);
  return (parts, context) => andThen(run(parts, context), (result) => verdictOf(result, context));
}

/** Fails if a check returned `false` or an error. Ignoring such a result would let all input pass. */
function verdictOf(result: unknown, context: Context): unknown {
  if (result === undefined) return undefined;
  if (result === false)
    return context.fail(
      'FACTORY_FAILED',
      'the check returned false. To refuse the input, throw an InputError',
    );
  if (result instanceof Error || kindOf(result) === 'Error') return context.caught(result, 'the check');
  const errors = Array.isArray(result) ? result.filter((each) => each instanceof InputError) : [];
  return errors.length ? context.caught(new AggregateError(errors), 'the check') : undefined;
}

function fieldOf(name: string, { names }: Shape): string {
  return names ? names(name) : name;
}

/** Returns the definition that a key has without any registry, after following its aliases. */
function definitionOf(token: Token): Definition | undefined {
  const definition = ownDefinitionOf(token);
  return definition?.kind === 'alias' ? definitionOf(definition.token) : definition;
}

/** Whether a token says itself where its value comes from. */
function isPlaced(token: Token): boolean {
  return hasFact(definitionOf(token), 'namesItsSource');
}

/** A wrapper around a `field` would read the entry's own field first, and then look for the named one inside it. */
function assertNotWrapped(token: Token, place: string): void {
  const outer = definitionOf(token);
  let inner = token;
  for (let at = outer; hasFact(at, 'goesInsideField'); at = definitionOf(inner)) inner = at.token;
  const wrapped = definitionOf(inner);
  if (inner === token || !isPlaced(inner) || !outer || !wrapped) return;
  const wrapper = outer.kind === 'default' ? 'withDefault' : outer.kind;
  if (wrapped.kind === 'service')
    refuse(place, `a service never comes from the input, so write it with no ${wrapper}()`);
  refuse(place, `${wrapper}() goes inside: write ${spellingInside(wrapped, wrapper)}`);
}

/**
 * The key that builds an object of this shape.
 *
 * @param target Gets the object of parts.
 * @param tags The names of the fields that hold its tags, which `names` leaves alone.
 */
export function objectKey<T>(
  name: string,
  shape: Shape,
  target: Pick<Target, 'callable' | 'isClass' | 'omitUndefined' | 'setters'>,
  tags: readonly unknown[] = [],
): Key<T> {
  const entries = Array.from(shape.entries, ([each, given]): Entry => {
    const token = isPlaced(given) ? given : field(tags.includes(each) ? each : fieldOf(each, shape), given);
    return { name: each, given, token, isService: definitionOf(given)?.kind === 'service' };
  });
  const { exact, checks } = shape;
  const definition: Definition = {
    kind: 'object',
    type: target.isClass ? target.callable : undefined,
    entries,
    exact,
  };
  return new Composite(name, definition, (planner) => {
    const parts = entries.map(({ token }) => partOf(token, definition, planner));
    if (exact) parts.push(new Part(new UnknownKeys(definition, planner)));
    const names = [...shape.entries.keys()];
    return new Aggregate(
      parts,
      { ...target, names, checks, needsRecord: true, hide: hiderFor(entries, target.setters, planner) },
      `constructing ${name}`,
    );
  });
}
