// Fast paths for a list or a dictionary of scalars whose values already have the right type. For any other input,
// including a getter that throws, a copier returns `undefined`. The full plan then runs and reports the issues.
import { isPlainObject } from '../core/values';
import type { Copy } from './plan';

/**
 * Returns whether the value already has the `typeof` given by `primitive`, and so needs no conversion. A number must
 * also be finite. For 'number', `5` is ready, but `'5'` and `NaN` are not.
 */
export function isReady(primitive: string, value: unknown): boolean {
  if (primitive === 'string') return typeof value === 'string';
  return primitive === 'number' ? Number.isFinite(value) : primitive === typeof value;
}

export function listCopier(primitive: string): Copy {
  return (input, maxItems) => {
    try {
      if (!Array.isArray(input) || input.length > maxItems) return undefined;
      const items = new Array<unknown>(input.length);
      for (let index = 0; index < items.length; index++)
        if (!isReady(primitive, (items[index] = input[index]))) return undefined;
      return items;
    } catch {
      return undefined;
    }
  };
}

export function dictionaryCopier(primitive: string): Copy {
  return (input, maxItems) => {
    try {
      if (!isPlainObject(input)) return undefined;
      const record: Record<string, unknown> = {};
      let left = maxItems;
      for (const key in input) {
        const value = input[key];
        if (
          !isReady(primitive, value) ||
          key === '__proto__' ||
          !left-- ||
          !Object.prototype.hasOwnProperty.call(input, key)
        )
          return undefined;
        record[key] = value;
      }
      return record;
    } catch {
      return undefined;
    }
  };
}
