// Turns fragments (schemas under construction) into a finished JSON Schema document. Each shared fragment is either
// written inline, or becomes a definition under `$defs` that a `$ref` points to.
import { cached } from '../../core/cached';
import { DIALECTS, inDialect, type Dialect } from './dialects';
import { keywordsOf, mapSubschemas, SharedFragment, type Fragment, type Keywords } from './fragment';
import { nameDefinitions, type WrittenSchema } from './names';
import { escapeStep } from './pointer';

/** An unnamed fragment with at most this many subschemas is written inline at every use, instead of as a `$ref`. */
const MAX_REPEATED_SIZE = 24;
/** The keywords whose subschemas describe a value one level deeper. */
const NESTING_KEYWORDS = ['properties', 'items', 'prefixItems', 'additionalProperties'];
/** Limits the nesting even if `maxDepth` is higher, so that the call stack cannot overflow. */
const MAX_LEVELS = 1_000;

/**
 * Returns the JSON Schema document for `root`. The root schema is written inline, and never as a `$ref`. Every call
 * creates new objects, so the caller may modify them. Levels deeper than `maxDepth` are described as `{}`.
 *
 * @param owner The registry that keeps track of definition names. In all its documents, a name means the same schema.
 */
export function documentOf(
  root: Fragment,
  dialect: Dialect,
  maxDepth: number,
  owner: object,
): Record<string, unknown> {
  const { $schema, definitions: definitionsKeyword } = DIALECTS[dialect];
  const definitions = new Map<SharedFragment, WrittenSchema>();

  const definitionFor = (fragment: SharedFragment): WrittenSchema =>
    cached(definitions, fragment, () => ({
      name: fragment.finalName?.(),
      json: {},
      references: [],
    }));

  // Writes the root or one definition. What to inline is decided by counting uses within `top` only, and not within the
  // whole document, so that a definition has the same content in every document that includes it.
  function writeInto(written: WrittenSchema, top: Fragment, content: Fragment): void {
    const uses = countUses(top);
    const isInline = (each: SharedFragment): boolean =>
      !each.finalName && (uses.get(each) === 1 || isSmall(each));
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
    const step = escapeStep(names.get(to) ?? '');
    json.$ref = `#/${definitionsKeyword}/${encodeURIComponent(step)}`;
  }
  const named = Object.fromEntries(Array.from(names, ([{ json }, name]) => [name, json]));
  return { ...($schema && { $schema }), ...top.json, ...(names.size && { [definitionsKeyword]: named }) };
}

/**
 * Counts how often each shared fragment is used in `top`. It looks inside a shared fragment only if that fragment is
 * unnamed and used once, because the content of such a fragment is written inline as part of `top`.
 */
function countUses(top: Fragment): Map<SharedFragment, number> {
  const uses = new Map<SharedFragment, number>();
  const count = (fragment: Fragment): void => {
    if (fragment instanceof SharedFragment) uses.set(fragment, (uses.get(fragment) ?? 0) + 1);
    else mapSubschemas(fragment, count);
  };
  // `top` may be a shared fragment that wraps further shared fragments. These wrappers are the schema being written,
  // even if they have names. Count each once, and mark it as opened so that its content is not counted twice.
  for (let each = top; each instanceof SharedFragment && !uses.has(each); each = each.content) count(each);
  const opened = new Set(uses.keys());
  count(keywordsOf(top) ?? {});
  for (const [fragment, times] of uses)
    if (times === 1 && !fragment.finalName && !opened.has(fragment)) count(fragment.content);
  return uses;
}

/** Returns whether a fragment is small enough to repeat. A recursive fragment never is. */
function isSmall(shared: SharedFragment): boolean {
  // Double the limit, because `add` visits most subschemas twice: once as a shared fragment, and once as its content.
  let left = 2 * MAX_REPEATED_SIZE;
  const add = (fragment: Fragment): void => {
    if (--left < 0) return;
    if (!(fragment instanceof SharedFragment)) mapSubschemas(fragment, add);
    else if (!fragment.finalName) add(fragment.content);
  };
  add(shared);
  return left >= 0;
}
