import type { Fields } from '../engine/input-access';

/** Sets the properties that one `model()` adds, from an object of parts. */
export class Setter {
  /** `factory-registry/compile` replaces it with a function that names each property. */
  assign: (instance: Record<string, unknown>, parts: Fields) => void;

  /**
   * @param plain The names that an assignment can set.
   * @param defined The others, each with whether it is enumerable: services, and names that every object inherits.
   */
  constructor(
    readonly plain: readonly string[],
    readonly defined: readonly (readonly [name: string, enumerable: boolean])[],
  ) {
    this.assign = (instance, parts) => {
      for (const name of plain) instance[name] = parts[name];
      if (defined.length) this.define(instance, parts);
    };
  }

  define(instance: object, parts: Fields): void {
    for (const [name, enumerable] of this.defined) {
      const value = name in Object.prototype && !Object.hasOwn(parts, name) ? undefined : parts[name];
      Object.defineProperty(instance, name, { value, enumerable, writable: true, configurable: true });
    }
  }
}
