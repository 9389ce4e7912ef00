import { ancestorsOf, isClass, nameOf } from '../core/inspect';
import { OWN_KEY } from '../core/key-token';
import { perType } from '../core/per-type';
import type { Class, Token } from '../core/types';
import type { Fields } from '../engine/input-access';
import { SECOND_COPY } from '../errors/messages';
import { refuse } from '../errors/registration-error';
import { sourceTextOf } from '../injection/class-source';
import { BY_POSITION, Setter, type DefinedProperty, type Properties, type Property } from '../plans/setter';
import { whenHidden } from '../readers/hidden';
import { declaredFamily } from '../registry/declarations';
import { ObjectKey } from './objects/object-key';
import { propertyNamesOf, shapeOf, type Shape } from './objects/shape';
import type { AnyClass, ArgumentsAfter, BaseFits, Entries, ModelFrom } from './types/model';

/** What one call of `model` has made, with all that it inherits. */
interface Layer {
  readonly shape: Shape;
  readonly setters: readonly Setter[];
  /** Returns the key that builds a class of this layer. */
  readonly keyFor: (type: Class) => ObjectKey;
}

const layers = new WeakMap<Class, Layer>();

/**
 * A base class with a typed property for each entry. A class that extends it needs no decorator, and builds in any
 * registry. Each entry is built from the field of its name, unless it is a `field`, an `inherited` or a `service`.
 *
 * `model(entries, options?)` starts one. `model(Base, entries, options?)` goes on top of another model, whose entries
 * and options it inherits, or of a class whose constructor takes nothing.
 */
export function model<First extends Entries | AnyClass, Second, C = unknown>(
  first: First & BaseFits<First>,
  ...rest: ArgumentsAfter<First, Second, C>
): ModelFrom<First, Second, C>;
export function model(first: unknown, second?: unknown, third?: unknown): Class {
  if (!isClass(first)) return classOf(undefined, shapeOf('Cannot make a model', first, second));
  const place = `Cannot make a model on top of ${nameOf(first)}`;
  const parent = layerOf(first);
  if (!parent && OWN_KEY in first) refuse(place, `it comes from ${SECOND_COPY}`);

  return classOf(first, shapeOf(place, second, third, parent?.shape), parent);
}

function layerOf(type: Class): Layer | undefined {
  return [type, ...ancestorsOf(type)].map((each) => layers.get(each)).find(Boolean);
}

/** Returns the key that builds a model from its entries, even if the model is a family. Other classes have none. */
export function modelKeyOf(type: Class): ObjectKey | undefined {
  return layerOf(type)?.keyFor(type);
}

function classOf(base: Class | undefined, shape: Shape, parent?: Layer): Class {
  if (shape.partial)
    refuse(
      'Cannot make a model',
      'partial is an option of objectOf. Write objectOf(entries, { partial: true })',
    );
  const setter = new Setter(() => propertiesOf(shape, parent?.shape));
  const Model = classWith(setter, base as Constructor | undefined, !!parent);
  const keyFor = perType((type) => keyOf(type, layer));
  const layer: Layer = { shape, setters: [...(parent?.setters ?? []), setter], keyFor };
  // To build a family in a registry that lacks it must not give an instance of its base.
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

/** A parent model gets the parts first, so that its own fields can use them. */
function classWith(setter: Setter, Base: Constructor | undefined, isModel: boolean): Class {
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

/** Returns the properties that a layer sets. The parent's setter handles an overridden entry, unless its hiding changes. */
function propertiesOf(shape: Shape, parent: Shape | undefined): Properties {
  const assigned: Property[] = [];
  const defined: DefinedProperty[] = [];
  // A computed value is never hidden, whatever its token is.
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
    const by = declaredFamily(ancestor)?.by;
    return typeof by === 'object' ? by.slice(0, 1) : [];
  });
  // `meta` describes the class that extends the result of `model()`, and not the subclasses of that class.
  const meta = layers.has(type) || layers.has(Object.getPrototypeOf(type) as Class) ? shape.meta : undefined;
  return new ObjectKey(
    nameOf(type),
    { ...shape, meta },
    { callable: type, isClass: true, setters, takesProducts: takesProducts(type, shape) },
    tags,
  );
}

/**
 * Returns whether a model can be constructed `BY_POSITION`. No class from it up to its first layer may have a
 * constructor of the user's, and each layer must have its properties at the positions that the model has them.
 */
function takesProducts(type: Class, shape: Shape): boolean {
  const names = propertyNamesOf(shape);
  return [type, ...ancestorsOf(type)].every((each) => {
    const layer = layers.get(each);
    if (layer) return propertyNamesOf(layer.shape).every((name, index) => name === names[index]);
    // The mere word anywhere in the source text counts, and so does a class that has no source text.
    return !layerOf(each) || /^class\b(?![^]*constructor)/.test(sourceTextOf(each));
  });
}
