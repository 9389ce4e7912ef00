import type { Factory } from '../core/factory';
import {
  ancestorsOf,
  isClass,
  isForeignKey,
  isSchema,
  isTag,
  isToken,
  nameOf,
  needsNew,
} from '../core/inspect';
import { isWriteOnly, KeyToken, ownKeyOf } from '../core/key-token';
import { NamedKey } from '../core/named-key';
import type { Class, Token } from '../core/types';
import { propertyOf } from '../core/values';
import { expected, misplacedWriteOnly, notAToken } from '../errors/messages';
import { assertBoolean, assertToken, RegistrationError } from '../errors/registration-error';
import { quote } from '../errors/text';
import { sourceTextOf } from '../injection/class-source';
import type { FactoryOptions } from './options';

/** The second argument of `register`, in normalized form. A function `fn` becomes the object `{ build: fn }`. */
type Form =
  | { readonly kind: 'class'; readonly type: Class }
  | { readonly kind: 'object'; readonly factory: Factory<unknown> }
  | { readonly kind: 'token'; readonly token: Token };

/** The validated arguments of `register`. */
export interface Registration {
  readonly token: Token;
  readonly source: unknown;
  readonly form: Form;
  /** The name of the source in messages. */
  readonly label: string;
  readonly options: FactoryOptions;
  readonly priority: number;
}

export function toRegistration(token: unknown, source: unknown, options: FactoryOptions): Registration {
  assertToken(token, 'Cannot register a factory');
  const place = `Cannot register a factory for ${nameOf(token)}`;
  const refuse = (problem: string): never => {
    throw new RegistrationError('INVALID_FACTORY', `${place}: ${problem}`);
  };
  if (isForeignKey(source)) refuse(notAToken(source));
  if (isWriteOnly(source)) refuse(misplacedWriteOnly());
  const form = formOf(source) ?? refuse(notASource(source));
  const { inject, schema, tag, lifetime, uses, dispose, ownsParts, priority = 0 } = options;
  if (source === token && form.kind === 'token' && ownKeyOf(token))
    refuse(`${nameOf(token)} is a model, which needs no registration. To give it a tag, use @variant`);
  if (source === token && form.kind === 'token') refuse('a token cannot be its own source');
  if (inject !== undefined && (form.kind !== 'class' || !Array.isArray(inject))) {
    refuse('inject takes an array, and is for factory classes only');
  }
  if (schema !== undefined && !isToken(schema)) refuse(`as schema, ${notAToken(schema)}`);
  if (isWriteOnly(schema)) refuse(misplacedWriteOnly());
  if (lifetime !== undefined && !['scoped', 'singleton', 'transient'].includes(lifetime)) {
    refuse(`lifetime must be "scoped", "singleton" or "transient", got ${quote(lifetime)}`);
  }
  if (dispose !== undefined && typeof dispose !== 'function')
    refuse(`dispose must be a function such as (product) => product.close(), got ${quote(dispose)}`);
  if (ownsParts !== undefined) assertBoolean(ownsParts, 'ownsParts', place);
  if (!Number.isFinite(priority)) refuse(`priority must be a finite number, got ${quote(priority)}`);
  if (tag !== undefined) {
    if (!isClass(token))
      throw new RegistrationError(
        'INVALID_TOKEN',
        `${place} with a tag: the token must be a class. To give a key several factories, register each for named(key, tag)`,
      );
    if (![tag].flat().every(isTag)) refuse('a tag must be a string, a number or a boolean');
  }
  if (uses !== undefined && !Array.isArray(uses)) refuse('uses takes an array of tokens');
  for (const [index, used] of (uses ?? []).entries()) assertToken(used, `${place}: uses[${index}]`);
  return { token, source, form, label: labelOf(token, source, form), options, priority };
}

/**
 * Returns whether the registration tells a model to use the key that builds it by default anyway. Such a registration
 * does not change how the model is built. `@variant` makes one in order to give the model a tag.
 */
export function isOwnKey({ token, source }: Registration): boolean {
  return source === ownKeyOf(token);
}

/** Returns the message for a registration whose token already has the factory `previous`. */
export function duplicateFactory({ token, label }: Registration, previous: Registration): string {
  if (!(token instanceof NamedKey))
    return (
      `Cannot register ${label}: ${nameOf(token)} already has a different factory, ${previous.label}. ` +
      'To override it, pass a higher priority or replace: true. To keep both, register each for named(token, name)'
    );
  const [newcomer, holder] = [label, previous.label].map((each) =>
    each === anonymousLabelOf(token) ? '' : each,
  );
  return (
    `Cannot register ${newcomer || 'a factory'}: the name ${quote(token.tag)} of ${nameOf(token.owner)} is taken${holder ? ` by ${holder}` : ''}. ` +
    'Choose another name. To override the name, pass a higher priority or replace: true'
  );
}

/**
 * The built-in constructors that are called as plain factory functions, and not treated as factory classes. For
 * example, `register(Number, Number)` converts the input with `Number(input)`.
 */
const CONVERTERS: readonly unknown[] = [Number, String, Boolean, BigInt];

function formOf(source: unknown): Form | undefined {
  if (source instanceof KeyToken || isSchema(source)) return { kind: 'token', token: source };
  if (isClass(source) && ownKeyOf(source, true) && !declaresBuild(source))
    return { kind: 'token', token: source };
  if (isClass(source) && !CONVERTERS.includes(source) && (needsNew(source) || declaresBuild(source))) {
    // A `build` that is a class field (`build = () => …`) exists only on instances, and there is no instance yet. So
    // also accept a class if the word "build" is in its source text or in an ancestor's.
    const plausible =
      declaresBuild(source) ||
      [source, ...ancestorsOf(source)].some((type) => /\bbuild\b/.test(sourceTextOf(type)));
    return plausible ? { kind: 'class', type: source } : undefined;
  }
  const factory = typeof source === 'function' ? { build: source } : source;
  return hasBuild(factory) ? { kind: 'object', factory } : undefined;
}

/**
 * Returns whether the class's prototype has `build`. It uses `in` rather than reading the property, because the getter
 * of an `accessor build` field would throw if called on the prototype.
 */
function declaresBuild({ prototype }: Class): boolean {
  return 'build' in Object(prototype);
}

export function hasBuild(value: unknown): value is Factory<unknown> {
  return typeof propertyOf(value, 'build') === 'function';
}

function notASource(source: unknown): string {
  if (isClass(source))
    return `${nameOf(source)} has no build(input) method. For a class that builds itself, use @builtFrom or construct()`;
  return expected('a function, an object or class with a build method, or a key', source);
}

function labelOf(token: Token, source: unknown, form: Form): string {
  if (form.kind !== 'object')
    return hasBuild(source) && source instanceof KeyToken ? `builder(${source.name})` : nameOf(source);
  const named = typeof source === 'function' ? source : propertyOf(source, 'constructor');
  return typeof named === 'function' && named !== Object && named.name ? named.name : anonymousLabelOf(token);
}

function anonymousLabelOf(token: Token): string {
  return `the factory of ${nameOf(token)}`;
}
