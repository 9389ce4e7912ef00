import type { Fields } from '../engine/input-access';

/** A property that an assignment cannot set: a service, or one with a name that every object inherits. */
export interface Defined {
  readonly name: string;
  readonly enumerable: boolean;
  readonly isBuiltIn: boolean;
}

/** Sets the properties that one `model()` adds, from an object of parts. */
export class Setter {
  /** `factory-registry/compile` replaces it with a function that names each property. */
  assign: (instance: Record<string, unknown>, parts: Fields) => void;

  /** @param plain The names that an assignment can set. */
  constructor(
    readonly plain: readonly string[],
    readonly defined: readonly Defined[],
  ) {
    this.assign = (instance, parts) => {
      for (const name of plain) instance[name] = parts[name];
      if (defined.length) this.define(instance, parts);
    };
  }

  define(instance: object, parts: Fields): void {
    for (const { name, enumerable, isBuiltIn } of this.defined) {
      const value = isBuiltIn && !Object.hasOwn(parts, name) ? undefined : parts[name];
      Object.defineProperty(instance, name, { value, writable: true, enumerable, configurable: true });
    }
  }
}
