import type { Fields } from '../engine/input-access';

/** A property that needs `Object.defineProperty`: it is hidden, was hidden in the parent, or is named like `toString`. */
export interface DefinedProperty {
  readonly name: string;
  readonly enumerable: boolean;
  /** Whether `Object.prototype` has a member of this name. */
  readonly isBuiltIn: boolean;
}

export interface Properties {
  /** The names that an assignment can set. */
  readonly assigned: readonly string[];
  readonly defined: readonly DefinedProperty[];
}

/** Copies the properties that one `model()` call adds from the object of parts to the instance. */
export class Setter {
  /** `factory-registry/compile` replaces this function with generated code that names each property. */
  assign: (instance: Record<string, unknown>, parts: Fields) => void;
  private known: Properties | undefined = undefined;

  /** @param findProperties Is called on first use, when the `lazy` tokens among the entries can be opened. */
  constructor(private readonly findProperties: () => Properties) {
    this.assign = (instance, parts) => {
      const { assigned, defined } = this.properties;
      for (const name of assigned) instance[name] = parts[name];
      if (defined.length) this.define(instance, parts);
    };
  }

  get properties(): Properties {
    return (this.known ??= this.findProperties());
  }

  define(instance: object, parts: Fields): void {
    for (const { name, enumerable, isBuiltIn } of this.properties.defined) {
      const value = isBuiltIn && !Object.hasOwn(parts, name) ? undefined : parts[name];
      Object.defineProperty(instance, name, { value, writable: true, enumerable, configurable: true });
    }
  }
}
