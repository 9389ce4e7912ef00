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

const DOCUMENT_KEYWORDS = ['$schema', '$id', 'id', '$defs', 'definitions'];

/**
 * Converts the JSON Schema document of a Standard Schema to a fragment. Its references point into that document, so
 * the target of each becomes a shared fragment.
 *
 * @param suffix Is appended to the name of each of the document's definitions.
 */
export function importDocument(document: Keywords, suffix: string): Fragment {
  const targets = new Map<string, SharedFragment>();

  function targetOf(pointer: string): SharedFragment {
    const steps = pointer.split('/').slice(1).map(unescapeStep);
    const make = (): Fragment => convert(steps.reduce<unknown>(propertyOf, document));
    const [container, name = ''] = steps;
    // zod generates names such as `__schema0`, which differ from one document to the next.
    const isNamed =
      steps.length === 2 && DOCUMENT_KEYWORDS.includes(container ?? '') && !name.startsWith('__');
    const target =
      targets.get(pointer) ?? new SharedFragment(make, isNamed ? () => name + suffix : undefined);
    targets.set(pointer, target);
    return target;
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

/** Replaces OpenAPI's `nullable` with the type `null`, which is what the functions that merge fragments read. */
function withTypeNull(keywords: Keywords): Keywords {
  const { nullable, ...others } = keywords;
  if (nullable !== true) return keywords;
  // OpenAPI ignores `nullable` in a schema that has no `type`.
  if (!others.type) return { anyOf: [others, { type: 'null' }] };
  const constants = 'enum' in others && { enum: [...new Set([...listIn(others, 'enum'), null])] };
  return { ...others, ...constants, type: [...typesIn(others), 'null'] };
}

function unescapeStep(step: string): string {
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
