// From fragments to a document: which shared parts become definitions, what they are called, and each dialect's words.
import { keywordsOf, mapSubschemas, Shared, type Fragment } from './fragment';

export const DIALECTS = {
  'draft-2020-12': { $schema: 'https://json-schema.org/draft/2020-12/schema', definitions: '$defs' },
  'draft-07': { $schema: 'http://json-schema.org/draft-07/schema#', definitions: 'definitions' },
  'openapi-3.0': { $schema: undefined, definitions: 'definitions' },
};

export type Target = keyof typeof DIALECTS;

/** A part of at most this many subschemas is repeated where it is used. A larger one is defined once. */
const SMALL = 24;
/** The keywords that lead one level into the input. */
const STEPS = ['properties', 'items', 'prefixItems', 'additionalProperties'];
/** What the call stack is sure to hold, whatever `maxDepth` is. */
const MAX_LEVELS = 1_000;

/** Writes the root inline, with new objects throughout. Whatever nests deeper than `maxDepth` is `{}`. */
export function documentOf(root: Shared, target: Target, maxDepth: number): Record<string, unknown> {
  const { $schema, definitions } = DIALECTS[target];
  const uses = countUses(root);
  const names = new Map<Shared, string>();
  const nameFor = naming(target);

  function write(fragment: Fragment, level: number): Record<string, unknown> {
    if (level > Math.min(maxDepth, MAX_LEVELS)) return {};
    let inner = fragment;
    while (inner instanceof Shared && inner.name === undefined && (uses.get(inner) === 1 || isSmall(inner)))
      inner = inner.content;
    if (inner instanceof Shared) {
      const name = names.get(inner) ?? nameFor(inner.name ?? 'Shared');
      names.set(inner, name);
      return {
        $ref: `#/${definitions}/${encodeURIComponent(name.replaceAll('~', '~0').replaceAll('/', '~1'))}`,
      };
    }
    return inDialect(
      mapSubschemas(inner, (each, keyword) => write(each, level + Number(STEPS.includes(keyword)))),
      target,
    );
  }

  const top = write(keywordsOf(root) ?? {}, 1);
  // A Map's iterator also visits what is added on the way.
  const defined = Array.from(names, ([shared, name]) => [name, write(shared.content, 1)] as const);
  return {
    ...($schema && { $schema }),
    ...top,
    ...(names.size && { [definitions]: Object.fromEntries(defined) }),
  };
}

function countUses(root: Shared): Map<Fragment, number> {
  const uses = new Map<Fragment, number>([[root, 1]]);
  const count = (fragment: Fragment): void => {
    if (fragment instanceof Shared) uses.set(fragment, (uses.get(fragment) ?? 0) + 1);
    else mapSubschemas(fragment, count);
  };
  for (const shared of uses.keys()) if (shared instanceof Shared) count(shared.content);
  return uses;
}

/** One that contains itself is never small. */
function isSmall(shared: Shared): boolean {
  let size = 0;
  const add = (fragment: Fragment): void => {
    if (++size > 2 * SMALL) return;
    if (!(fragment instanceof Shared)) mapSubschemas(fragment, add);
    else if (fragment.name === undefined) add(fragment.content);
  };
  add(shared);
  // Most subschemas are counted twice: as a shared part, and as its content.
  return size <= 2 * SMALL;
}

/** Gives each definition a name of its own. OpenAPI allows only some characters, and a URL no lone surrogate. */
function naming(target: Target): (wanted: string) => string {
  const counts = new Map<string, number>();
  return (wanted) => {
    const stem = wanted.replace(target === 'openapi-3.0' ? /[^\w.-]/g : /\p{Cs}/gu, '_');
    let [name, count] = [stem, counts.get(stem) ?? 0];
    while (counts.has(name)) name = `${stem}${++count}`;
    counts.set(name, 1).set(stem, count || 1);
    return name;
  };
}

function inDialect(keywords: Record<string, unknown>, target: Target): Record<string, unknown> {
  if (target === 'draft-2020-12') return keywords;
  const { prefixItems, ...written } = keywords;
  if (target === 'draft-07') return prefixItems ? { ...written, items: prefixItems } : written;
  // OpenAPI 3.0 has no tuple, no `const` and no type null, and wants `items` in every array.
  const { const: constant, ...result } = written;
  const types = [result.type].flat();
  if ('const' in written) result.enum = [constant];
  if (types.includes('array')) result.items ??= {};
  if (!types.includes('null')) return result;
  const type = types.find((each) => each !== 'null');
  return type
    ? { ...result, type, nullable: true }
    : { ...result, type: 'string', nullable: true, enum: [null] };
}
