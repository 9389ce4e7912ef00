import type { Schema } from '../../core/types';
import { isObject, propertyOf } from '../../core/values';
import { ownJsonSchema } from '../../schemas/own-json-schema';
import type { Target } from './document';
import { listIn, mapSubschemas, Shared, type Fragment } from './fragment';
import type { Side } from './json-schema';

/** The JSON Schema that a schema gives of itself. Its references lead into its own document, so each becomes a shared part. */
export function imported(schema: Schema, side: Side, target: Target): Fragment {
  const document = ownJsonSchema(schema, side, target);
  const parts = new Map<string, Shared>();

  function partAt(pointer: string): Shared {
    const steps = pointer.split('/').slice(1).map(unescaped);
    const make = (): Fragment => convert(steps.reduce<unknown>(propertyOf, document));
    // zod names a definition of its own making `__schema0`.
    const name = steps.length === 2 && !steps[1]?.startsWith('__') ? steps[1] : undefined;
    const part = parts.get(pointer) ?? new Shared(make, name);
    parts.set(pointer, part);
    return part;
  }

  function convert(subschema: unknown): Fragment {
    if (!isObject(subschema)) return subschema === false ? { not: {} } : {};
    const ref = propertyOf(subschema, '$ref');
    const local = typeof ref === 'string' && /^#(\/|$)/.test(ref);
    const dropped = ['$schema', '$id', 'id', '$defs', 'definitions', ...(local ? ['$ref'] : [])];
    const keywords = mapSubschemas(
      Object.fromEntries(Object.entries(subschema).filter(([name]) => !dropped.includes(name))),
      convert,
    );
    if (!local) return keywords;
    return Object.keys(keywords).length
      ? { ...keywords, allOf: [partAt(ref), ...listIn(keywords, 'allOf')] }
      : partAt(ref);
  }

  return partAt('#');
}

function unescaped(step: string): string {
  // Not every library escapes a percent sign.
  const text = step.replace(/(%[\da-f]{2})+/gi, (encoded) => {
    try {
      return decodeURIComponent(encoded);
    } catch {
      return encoded;
    }
  });
  return text.replaceAll('~1', '/').replaceAll('~0', '~');
}
