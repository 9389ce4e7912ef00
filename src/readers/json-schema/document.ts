// Writes fragments as a JSON Schema document, and decides which shared fragments become definitions.
import { DIALECTS, inDialect, type Dialect } from './dialects';
import { keywordsOf, mapSubschemas, SharedFragment, type Fragment, type Keywords } from './fragment';
import { nameDefinitions, type WrittenSchema } from './names';

/** An unnamed fragment of at most this many subschemas is repeated wherever it is used. */
const MAX_REPEATED_SIZE = 24;
/** The keywords whose subschemas describe a value one level deeper. */
const NESTING_KEYWORDS = ['properties', 'items', 'prefixItems', 'additionalProperties'];
/** Limits the nesting even if `maxDepth` is higher, so that the call stack cannot overflow. */
const MAX_LEVELS = 1_000;

/**
 * Returns a document of new objects, with the root inline. A value that nests deeper than `maxDepth` is `{}`.
 *
 * @param owner The registry in whose documents one name always means one schema.
 */
export function documentOf(
  root: Fragment,
  dialect: Dialect,
  maxDepth: number,
  owner: object,
): Record<string, unknown> {
  const { $schema, definitions: definitionsKeyword } = DIALECTS[dialect];
  const definitions = new Map<SharedFragment, WrittenSchema>();

  function definitionFor(fragment: SharedFragment): WrittenSchema {
    const definition = definitions.get(fragment) ?? { name: fragment.name?.(), json: {}, references: [] };
    definitions.set(fragment, definition);
    return definition;
  }

  // The result depends on `top` alone, so that a definition is the same in every document.
  function writeInto(written: WrittenSchema, top: Fragment, content: Fragment): void {
    const uses = countUses(top);
    const isInline = (each: SharedFragment): boolean => !each.name && (uses.get(each) === 1 || isSmall(each));
    const write = (fragment: Fragment, level: number): Keywords => {
      if (level > Math.min(maxDepth, MAX_LEVELS) || !keywordsOf(fragment)) return {};
      let inner = fragment;
      while (inner instanceof SharedFragment && isInline(inner)) inner = inner.content;
      if (inner instanceof SharedFragment) {
        const json = { $ref: '' };
        written.references.push({ json, to: definitionFor(inner) });
        return json;
      }
      const keywords = mapSubschemas(inner, (subschema, keyword) =>
        write(subschema, level + Number(NESTING_KEYWORDS.includes(keyword))),
      );
      return inDialect(keywords, dialect);
    };
    written.json = write(content, 1);
  }

  const top: WrittenSchema = { name: undefined, json: {}, references: [] };
  writeInto(top, root, keywordsOf(root) ?? {});
  // A Map's iterator also visits the entries that are added during the loop.
  for (const [fragment, definition] of definitions) writeInto(definition, fragment, fragment.content);

  const names = nameDefinitions([...definitions.values()], dialect, owner);
  for (const { json, to } of [top, ...definitions.values()].flatMap(({ references }) => references)) {
    const step = names.get(to)?.replaceAll('~', '~0').replaceAll('/', '~1');
    json.$ref = `#/${definitionsKeyword}/${encodeURIComponent(step ?? '')}`;
  }
  const named = Object.fromEntries(Array.from(names, ([{ json }, name]) => [name, json]));
  return { ...($schema && { $schema }), ...top.json, ...(names.size && { [definitionsKeyword]: named }) };
}

/** Counts the uses of each shared fragment in `top`, without opening a fragment that will not be written inline. */
function countUses(top: Fragment): Map<SharedFragment, number> {
  const uses = new Map<SharedFragment, number>();
  const count = (fragment: Fragment): void => {
    if (fragment instanceof SharedFragment) uses.set(fragment, (uses.get(fragment) ?? 0) + 1);
    else mapSubschemas(fragment, count);
  };
  // The chain of shared fragments from `top` to its keywords is always written inline, even if a fragment has a name.
  for (let each = top; each instanceof SharedFragment && !uses.has(each); each = each.content) count(each);
  const opened = new Set(uses.keys());
  count(keywordsOf(top) ?? {});
  for (const [fragment, times] of uses)
    if (times === 1 && !fragment.name && !opened.has(fragment)) count(fragment.content);
  return uses;
}

/** Returns whether a fragment is small enough to repeat. A recursive fragment never is. */
function isSmall(shared: SharedFragment): boolean {
  // Most subschemas are counted twice: as a shared fragment, and as its content.
  let left = 2 * MAX_REPEATED_SIZE;
  const add = (fragment: Fragment): void => {
    if (--left < 0) return;
    if (!(fragment instanceof SharedFragment)) mapSubschemas(fragment, add);
    else if (!fragment.name) add(fragment.content);
  };
  add(shared);
  return left >= 0;
}
