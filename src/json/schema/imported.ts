import { cached } from '../../core/cached';
import { isObject, propertyOf } from '../../core/values';
import {
  filterKeywords,
  listIn,
  mapSubschemas,
  SharedFragment,
  typesIn,
  type Fragment,
  type Keywords,
} from './fragment';
import { unescapeStep } from './pointer';

const DOCUMENT_KEYWORDS = ['$schema', '$id', 'id', '$defs', 'definitions'];

/**
 * Converts the JSON Schema document of a Standard Schema, such as a zod schema, to a fragment that can be embedded in
 * another document. A local `$ref` would point to the wrong place there, so each is replaced by a `SharedFragment`.
 *
 * @param suffix The text to append to the name of each definition, such as `Output`.
 */
export function importDocument(document: Keywords, suffix: string): Fragment {
  const targets = new Map<string, SharedFragment>();

  function targetOf(pointer: string): SharedFragment {
    const steps = pointer.split('/').slice(1).map(unescapeStep);
    const make = (): Fragment => convert(steps.reduce<unknown>(propertyOf, document));
    const [container, name = ''] = steps;
    // Keep the name of a definition, unless zod generated it. A name such as `__schema0` means different schemas in
    // different documents.
    const isNamed =
      steps.length === 2 && DOCUMENT_KEYWORDS.includes(container ?? '') && !name.startsWith('__');
    return cached(
      targets,
      pointer,
      () => new SharedFragment(make, isNamed ? () => name + suffix : undefined),
    );
  }

  function convert(subschema: unknown): Fragment {
    if (!isObject(subschema)) return subschema === false ? { not: {} } : {};
    const ref = propertyOf(subschema, '$ref');
    const isLocal = typeof ref === 'string' && /^#(\/|$)/.test(ref);
    const kept = filterKeywords(
      subschema as Keywords,
      (keyword) => !DOCUMENT_KEYWORDS.includes(keyword) && !(isLocal && keyword === '$ref'),
    );
    const keywords = withTypeNull(mapSubschemas(kept, convert));
    if (!isLocal) return keywords;
    return Object.keys(keywords).length
      ? { ...keywords, allOf: [targetOf(ref), ...listIn(keywords, 'allOf')] }
      : targetOf(ref);
  }

  return targetOf('#');
}

/** Replaces OpenAPI's `nullable: true` with the type `null`, the only form that the merging functions understand. */
function withTypeNull(keywords: Keywords): Keywords {
  const { nullable, ...others } = keywords;
  if (nullable !== true) return keywords;
  // OpenAPI ignores `nullable` in a schema that has no `type`.
  if (!others.type) return { anyOf: [others, { type: 'null' }] };
  const constants = 'enum' in others && { enum: [...new Set([...listIn(others, 'enum'), null])] };
  return { ...others, ...constants, type: [...typesIn(others), 'null'] };
}
