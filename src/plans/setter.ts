import type { Fields } from '../engine/input-access';

/**
 * Passed to a model's constructor in place of the object of parts. The second argument then holds the products in the
 * order of the entries. That saves making an object, and is used only where no user's constructor would see it.
 */
export const BY_POSITION: Fields = {};

/** A property that one `model()` call adds. */
export interface Property {
  readonly name: string;
  /** The position of its entry. */
  readonly index: number;
}

/** A property that needs `Object.defineProperty`: it is hidden, was hidden in the parent, or is named like `toString`. */
export interface DefinedProperty extends Property {
  readonly enumerable: boolean;
  /** Whether `Object.prototype` has a member of this name. */
  readonly isBuiltIn: boolean;
}

export interface Properties {
  /** The properties that an assignment can set. */
  readonly assigned: readonly Property[];
  readonly defined: readonly DefinedProperty[];
}

type Instance = Record<string, unknown>;

/** Copies the properties that one `model()` call adds from the parts to the instance. */
export class Setter {
  /** `factory-registry/compile` replaces this function with generated code that names each property. */
  assign: (instance: Instance, parts: Fields) => void;
  private known: Properties | undefined = undefined;

  /** @param findProperties Is called on first use, when the `lazy` tokens among the entries can be opened. */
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
    return (this.known ??= this.findProperties());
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
