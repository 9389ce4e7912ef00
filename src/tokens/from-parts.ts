import type { Entry } from '../core/definition';
import { isClass, nameOf } from '../core/inspect';
import type { Class, Key, OutputOf, Token } from '../core/types';
import { isObject, propertyOf } from '../core/values';
import { Composite } from '../engine/composite';
import { hasProperty, isRecord, notARecord, setKey, type Fields } from '../engine/input-access';
import { WRITE_ONLY } from '../engine/place';
import type { Planner, Run } from '../engine/plan';
import { assertToken, refuse } from '../errors/registration-error';
import { typeText } from '../errors/text';
import { Part } from '../plans/aggregate-part';
import { isInjected } from '../queries/hidden';
import { mayBuildUndefined } from '../queries/undefined-product';
import { declaredFamily } from '../registry/declarations';
import { modelKeyOf } from './model';
import { ObjectKey } from './objects/object-key';
import type { IsModel, OptionalIfUndefined, SuppliedOf } from './types/model';

type AllPartsOf<K> = K extends { readonly '~parts': infer Parts } ? Parts : OutputOf<K>;

/** The parts that the caller passes: all the parts except services and computed values. */
type GivenParts<K> = Omit<AllPartsOf<K>, keyof SuppliedOf<K>>;

type WithUndefined<Parts> = {
  [Name in keyof Parts]: Parts[Name] | (undefined extends Parts[Name] ? undefined : never);
};

// The `& {}` makes hovers and compiler errors list the properties.
type Changes<Parts> = { [Name in keyof Parts]?: Parts[Name] } & {};

/**
 * Returns a token that creates a model or an `objectOf` from values that are already built, such as a `Date` rather
 * than a date string. The input has one property for each entry, under the entry's name. Those values are not
 * validated, because the entries' tokens do not run. Services are still injected from the scope of the build, and the
 * options `check` and `computed` still run.
 *
 * - Other properties of the input are ignored. The input's type omits computed properties, and entries that are
 *   directly a `service(…)`, but not `lazy(() => service(X))`.
 * - The constructor runs on the finished values. A factory that is registered for the model, such as a mock, is
 *   ignored.
 * - A family is refused. Give the class of one variant, or an instance to copy.
 * - `toPlain` writes the parts under the entries' names, and the JSON Schema has each entry's output. For a part that
 *   JSON would change, such as a `Date`, use the model as the token.
 */
export function fromParts<K extends IsModel | Key<object, never>>(
  token: K,
): Key<OutputOf<K>, OptionalIfUndefined<WithUndefined<GivenParts<K>>>>;
/**
 * Returns a token that creates a modified copy of `base`, with the same class. Each property of the input replaces the
 * part of the same name. `undefined` clears an optional part, and is refused for a part that is never `undefined`.
 * `check` and `computed` run again. `base` is not changed.
 *
 * - The token may be a model, an `objectOf` or a family. The copy keeps the write-only parts of `base`.
 * - The constructor runs again, on finished values. A constructor that multiplies a part multiplies it again in each
 *   copy.
 * - A service that a `oneOf` chose is not chosen again, even if the copy has another tag.
 * - A factory that is registered for the model, such as a mock, is ignored.
 * - A refused `undefined` is `FACTORY_FAILED`. It is not refused for a `withDefault`, a function's result or a schema
 *   with a transform.
 */
export function fromParts<K extends IsModel | Key<object, never>, Base extends OutputOf<K>>(
  token: K,
  base: Base,
): Key<K extends IsModel ? Base : OutputOf<K>, Changes<WithUndefined<GivenParts<K>>>>;
export function fromParts(token: unknown, ...rest: unknown[]): Key {
  assertToken(token, 'Cannot make a fromParts');
  const place = `Cannot make ${nameOf(token)} from parts`;
  const key =
    (isClass(token) ? modelKeyOf(token) : token instanceof ObjectKey && token) ||
    refuse(place, 'it is neither a model nor an objectOf');
  if (!rest.length) {
    if (declaredFamily(token))
      refuse(place, 'it is a family. Give the class of one variant, or an instance to copy');
    return partsKeyOf(token, key);
  }
  const [base] = rest;
  if (!isClass(token)) {
    if (!isRecord(base, false)) refuse(place, `expected an object to copy, got ${typeText(base)}`);
    return copyKeyOf(token, key, base);
  }
  if (!isObject(base) || !(base instanceof token))
    refuse(place, `expected an instance of ${nameOf(token)} to copy, got ${typeText(base)}`);
  // Read `constructor` from the prototype, because the instance may have a part with that name.
  const type = propertyOf(Object.getPrototypeOf(base), 'constructor') as Class;
  return copyKeyOf(type, (type !== token && modelKeyOf(type)) || key, base as Fields);
}

const partsKeys = new WeakMap<ObjectKey, Key>();

function partsKeyOf(token: Token, key: ObjectKey): Key {
  let partsKey = partsKeys.get(key);
  if (!partsKey) {
    const { definition: object } = key;
    partsKey = new Composite(
      `${key.name} from parts`,
      { kind: 'parts', token, object, isCopy: false },
      (planner) =>
        key.assemble(
          object.entries.map((entry) => partFor(entry, key, planner)),
          planner,
        ),
    );
    partsKeys.set(key, partsKey);
  }
  return partsKey;
}

function partFor({ name, given, isWriteOnly }: Entry, key: ObjectKey, planner: Planner): Part {
  if (isInjected(given, planner)) {
    const plan = planner.planFor(given);
    return new Part(
      isWriteOnly ? { run: (input, context) => plan.run(input, context.inside(WRITE_ONLY, input)) } : plan,
    );
  }
  const absent = key.target.omits?.value;
  const run: Run = (input, context) => {
    try {
      return hasProperty(input as Fields, name) ? (input as Fields)[name] : absent;
    } catch (thrown) {
      return context.inside(name, undefined).caught(thrown, 'reading the part');
    }
  };
  return new Part({ run });
}

const CANNOT_CLEAR =
  'the change is undefined, which this entry never builds, so the copy would lose the part. Leave the property out. ' +
  'For the body of a PATCH request, use objectOf(entries, { partial: true }) in place of optional entries';

/**
 * Returns the key for `fromParts(token, base)`. The key holds `base`, so it cannot be cached and must be cheap to
 * create. It only merges the changes with the parts of `base`, and passes the result to the cached key from
 * `partsKeyOf`.
 */
function copyKeyOf(token: Token, key: ObjectKey, base: Fields): Key {
  const partsKey = partsKeyOf(token, key);
  const { definition: object } = key;
  return new Composite(partsKey.name, { kind: 'parts', token, object, isCopy: true }, (planner): Run => {
    const plan = planner.planFor(partsKey);
    return (changes, context) => {
      if (!isRecord(changes, false)) return notARecord(changes, false, context);
      const parts: Record<string, unknown> = {};
      for (const { name, token: entry } of object.entries) {
        try {
          const source: Fields = hasProperty(changes, name) ? changes : base;
          if (!hasProperty(source, name)) continue;
          setKey(parts, name, source[name]);
          const clears = source === changes && parts[name] === undefined && !object.partial;
          if (clears && !mayBuildUndefined(entry, planner))
            return context.inside(name, undefined).fail('FACTORY_FAILED', CANNOT_CLEAR);
        } catch (thrown) {
          return context.inside(name, undefined).caught(thrown, 'reading the part');
        }
      }
      return plan.run(parts, context);
    };
  });
}
