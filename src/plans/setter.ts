import type { Fields } from '../engine/input-access';

/**
 * A marker for a faster way to construct a model. Normally the constructor gets an object of named values. With
 * `new Model(BY_POSITION, products)`, it gets an array of the values in the order of the entries, so that object is
 * never created. The marker is used only if no user-defined constructor would see these arguments.
 */
export const BY_POSITION: Fields = {};

/** A property that one `model()` call adds. */
export interface Property {
  readonly name: string;
  /** The index of the property's value in the array of products. */
  readonly index: number;
}

/**
 * A property that must be set with `Object.defineProperty` instead of an assignment. That applies if it is
 * non-enumerable (a service or a write-only entry) in this model or in the parent model, or if its name is a member of
 * `Object.prototype`, such as `__proto__`.
 */
export interface DefinedProperty extends Property {
  readonly enumerable: boolean;
  /** Whether `Object.prototype` has a member of this name. */
  readonly isBuiltIn: boolean;
}

export interface Properties {
  /** The properties that a plain assignment can set. */
  readonly assigned: readonly Property[];
  readonly defined: readonly DefinedProperty[];
}

type Instance = Record<string, unknown>;

/** Copies the properties that one `model()` call adds from the parts to the instance. */
export class Setter {
  /**
   * Sets the properties in a loop. `factory-registry/compile` replaces this function with generated code that has one
   * statement for each property.
   */
  assign: (instance: Instance, parts: Fields) => void;
  private cached: Properties | undefined = undefined;

  /**
   * @param findProperties Called on first use, because a `lazy` entry cannot be resolved when the model is declared.
   */
  constructor(private readonly findProperties: () => Properties) {
    this.assign = (instance, parts) => {
      const { assigned, defined } = this.properties;
      for (const { name } of assigned) instance[name] = parts[name];
      for (const { name, enumerable, isBuiltIn } of defined)
        defineValue(
          instance,
          name,
          isBuiltIn && !Object.hasOwn(parts, name) ? undefined : parts[name],
          enumerable,
        );
    };
  }

  get properties(): Properties {
    return (this.cached ??= this.findProperties());
  }

  assignByPosition(instance: Instance, products: readonly unknown[]): void {
    const { assigned, defined } = this.properties;
    for (let nth = 0; nth < assigned.length; nth++) {
      const { name, index } = assigned[nth] as Property;
      instance[name] = products[index];
    }
    for (let nth = 0; nth < defined.length; nth++) {
      const { name, index, enumerable } = defined[nth] as DefinedProperty;
      defineValue(instance, name, products[index], enumerable);
    }
  }
}

export function defineValue(instance: object, name: string, value: unknown, enumerable: boolean): void {
  Object.defineProperty(instance, name, { value, writable: true, enumerable, configurable: true });
}
