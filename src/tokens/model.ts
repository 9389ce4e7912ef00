import { tagPathOf } from '../core/definition';
import { ancestorsOf, isClass, nameOf } from '../core/inspect';
import { OWN_KEY } from '../core/key-token';
import { perType } from '../core/per-type';
import type { Class, Token } from '../core/types';
import type { Fields } from '../engine/input-access';
import { SECOND_COPY } from '../errors/messages';
import { refuse } from '../errors/registration-error';
import { sourceTextOf } from '../injection/class-source';
import { BY_POSITION, Setter, type DefinedProperty, type Properties, type Property } from '../plans/setter';
import { whenHidden } from '../queries/hidden';
import { declaredFamily } from '../registry/declarations';
import { ObjectKey } from './objects/object-key';
import { propertyNamesOf, shapeOf, type Shape } from './objects/shape';
import type { AnyClass, ArgumentsAfter, BaseFits, Entries, ModelFrom } from './types/model';

/**
 * The data of one `model()` call. A chain such as `model(model(a), b)` has one layer for each call. A layer's `shape`
 * and `setters` include those of the parent layers.
 */
interface Layer {
  readonly shape: Shape;
  readonly setters: readonly Setter[];
  /** Returns the key that builds `type`, which is the class that `model()` returned or one of its subclasses. */
  readonly keyFor: (type: Class) => ObjectKey;
}

const layers = new WeakMap<Class, Layer>();

/**
 * Returns a base class with a typed property for each entry. A class that extends it can be built in any registry, with
 * no decorator or factory. Each entry is built from the input field of the same name, unless the entry's token is a
 * `field`, an `inherited` or a `service`.
 *
 * `model(Base, entries, options?)` extends `Base`. If `Base` is a model, its entries and options are inherited. Any
 * other `Base` must have a constructor that takes no arguments.
 *
 * Entries and options, which `objectOf` shares:
 *
 * - An input that is not an object gives one issue.
 * - `names` does not apply to a nested model or `objectOf`, a `field`, an `inherited` or the tag of a family. It does
 *   rename an entry that holds the tag of a `oneOf`, so write that entry as `type: field('type', String)`.
 * - `exact` accepts aliases, tags, computed properties, and the keys that a `field([], …)` or a nested `inherited`
 *   reads. It cannot see which keys a factory reads, nor the keys behind a `preprocess` of zod 3 or a transform of yup.
 * - A service is also hidden when an entry reaches it through `lazy`, `field`, `oneOf` or a registered key. The result
 *   of your own function is not hidden, as in `pipe(service(Config), (config) => config.url)`.
 *
 * Subclasses:
 *
 * - A subclass inherits all options except `meta`. A parent's `check` runs before its subclass's.
 * - An overriding entry may only narrow the type. A subclass may replace an entry with a computed property of the same
 *   type, or the reverse.
 * - A model's `computed` functions run concurrently. They see the computed values of the parent, but not those of each
 *   other.
 * - Protected static members are missing from the subclass's type.
 * - typescript-eslint's `no-unsafe-class-instance-assignment` may flag the subclass, although it does extend `Base`.
 */
export function model<First extends Entries | AnyClass, Second, C = unknown>(
  first: First & BaseFits<First>,
  ...rest: ArgumentsAfter<First, Second, C>
): ModelFrom<First, Second, C>;
export function model(first: unknown, second?: unknown, third?: unknown): Class {
  if (!isClass(first)) return createModel(undefined, shapeOf('Cannot make a model', first, second));
  const place = `Cannot make a model on top of ${nameOf(first)}`;
  const parent = layerOf(first);
  if (!parent && OWN_KEY in first) refuse(place, `it comes from ${SECOND_COPY}`);

  return createModel(first, shapeOf(place, second, third, parent?.shape), parent);
}

function layerOf(type: Class): Layer | undefined {
  return [type, ...ancestorsOf(type)].map((each) => layers.get(each)).find(Boolean);
}

/**
 * Returns the key that builds a model class directly from its entries, ignoring any `@discriminator` on the class.
 * Returns `undefined` for a class that is not a model.
 */
export function modelKeyOf(type: Class): ObjectKey | undefined {
  return layerOf(type)?.keyFor(type);
}

function createModel(base: Class | undefined, shape: Shape, parent?: Layer): Class {
  if (shape.partial)
    refuse(
      'Cannot make a model',
      'partial is an option of objectOf. Write objectOf(entries, { partial: true })',
    );
  const setter = new Setter(() => propertiesOf(shape, parent?.shape));
  const Model = createLayerClass(setter, base as Constructor | undefined, !!parent);
  const keyFor = perType((type) => keyOf(type, layer));
  const layer: Layer = { shape, setters: [...(parent?.setters ?? []), setter], keyFor };
  // A model with `@discriminator` (a family) gets no default key. Otherwise, a registry in which the discriminator is
  // not registered would silently build the base class, instead of reporting a missing factory.
  Object.defineProperty(Model, OWN_KEY, {
    value: (type: Class, evenIfFamily?: boolean) =>
      !evenIfFamily && declaredFamily(type) ? undefined : keyFor(type),
  });
  Object.defineProperty(Model, 'name', { value: 'Model' });
  layers.set(Model, layer);
  return Model;
}

type Constructor = new (parts?: Fields, products?: readonly unknown[]) => Record<string, unknown>;

const NO_PARTS: Fields = {};
const NO_PRODUCTS: readonly unknown[] = [];

/**
 * Creates the class that `model()` returns, whose constructor copies the parts to the instance. If `Base` is also a
 * model, the parts are passed to `super` first, so that the field initializers of `Base` can read its properties.
 */
function createLayerClass(setter: Setter, Base: Constructor | undefined, isModel: boolean): Class {
  if (!Base) {
    return class {
      [name: string]: unknown;
      constructor(parts = NO_PARTS, products = NO_PRODUCTS) {
        if (parts === BY_POSITION) setter.assignByPosition(this, products);
        else setter.assign(this, parts);
      }
    };
  }
  return class extends Base {
    constructor(parts = NO_PARTS, products = NO_PRODUCTS) {
      if (isModel && parts === BY_POSITION) super(parts, products);
      else if (isModel) super(parts);
      else super();
      if (parts === BY_POSITION) setter.assignByPosition(this, products);
      else setter.assign(this, parts);
    }
  };
}

/**
 * Returns the properties that the constructor of one `model()` class must set. A property that the parent model also
 * declares is skipped, because the parent's constructor sets it. The exception is an override that changes whether the
 * property is hidden (non-enumerable, as services and write-only entries are).
 */
function propertiesOf(shape: Shape, parent: Shape | undefined): Properties {
  const assigned: Property[] = [];
  const defined: DefinedProperty[] = [];
  // `token` is `undefined` for a computed value, because that is not in `entries`. A computed value is never hidden.
  const hides = (token: Token | undefined): boolean => !!token && whenHidden(token) === 'always';
  for (const [index, name] of propertyNamesOf(shape).entries()) {
    const [token, parentToken] = [shape.entries.get(name), parent?.entries.get(name)];
    const before = parentToken ?? parent?.computed.get(name);
    if (before && (parentToken === token || hides(parentToken) === hides(token))) continue;
    const hidden = hides(token);
    const isBuiltIn = name in Object.prototype;
    if (before || hidden || isBuiltIn) defined.push({ name, index, enumerable: !hidden, isBuiltIn });
    else assigned.push({ name, index });
  }
  return { assigned, defined };
}

function keyOf(type: Class, { shape, setters }: Layer): ObjectKey {
  const tags = ancestorsOf(type).flatMap((ancestor) => {
    const family = declaredFamily(ancestor);
    return (family && tagPathOf(family)?.slice(0, 1)) ?? [];
  });
  // In `class User extends model(…, { meta })`, `meta` describes `User`. Subclasses of `User` do not inherit it.
  const meta = layers.has(type) || layers.has(Object.getPrototypeOf(type) as Class) ? shape.meta : undefined;
  return new ObjectKey(
    nameOf(type),
    { ...shape, meta },
    { callable: type, isClass: true, setters, takesProducts: canConstructByPosition(type, shape) },
    tags,
  );
}

/**
 * Returns whether a build may use the fast `BY_POSITION` call, which passes the constructor an array of values instead
 * of an object of parts. That has two conditions. No model class in the inheritance chain may have a user-defined
 * constructor, which would expect the object. And each parent model must list its properties at the same indexes as
 * this model, because all the constructors read the same array.
 */
function canConstructByPosition(type: Class, shape: Shape): boolean {
  const names = propertyNamesOf(shape);
  return [type, ...ancestorsOf(type)].every((each) => {
    const layer = layers.get(each);
    if (layer) return propertyNamesOf(layer.shape).every((name, index) => name === names[index]);
    // A user's class can be checked for a constructor only through its source text. To be safe, assume that it has one
    // if the word "constructor" appears anywhere in the text, or if the text does not start with `class`.
    return !layerOf(each) || /^class\b(?![^]*constructor)/.test(sourceTextOf(each));
  });
}
