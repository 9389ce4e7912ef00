// Decides which keys of an object to split into steps, so that `'a.b': 1` becomes `a: { b: 1 }`. A key with a dot may
// be meant literally, as in an environment variable or a CSV heading, so a key is split only if a token reads the
// nested value.
import { builtInTypeOf, isObject } from '../core/values';
import { isPlainData } from './clean';
import { add, advance, isListStep, type FormEntry } from './entry';
import type { FormLayout } from './layout';
import type { NameStep } from './names';

export interface SplitKeys {
  /** The entries for each enumerable key of the result. */
  readonly visible: Map<string, FormEntry[]>;
  /**
   * The entries for each non-enumerable key of the result. If `'a.b'` stays a flat key, but a token or a user's
   * function might also read `input.a.b`, then `a` is added as a non-enumerable key.
   */
  readonly hidden: Map<string, FormEntry[]>;
  /** The entries whose names were split, and so are no longer keys of the result. */
  readonly split: FormEntry[];
}

/**
 * Groups an object's entries by the key that each will have in the result.
 *
 * @param isDeep Whether the object is at least two levels below the input of `fromText`. Such an object is not the form
 *   itself or a row of a table, so a query string parser may have created it.
 */
export function splitKeys(entries: readonly FormEntry[], layout: FormLayout, isDeep = false): SplitKeys {
  const keys: SplitKeys = { visible: new Map(), hidden: new Map(), split: [] };
  const sent = new Map(entries.map(({ name, value }) => [name, value]));
  const dictionaryReadsNames = layout.has('everyKey') && layout.values.takesText;
  for (const entry of entries) {
    const { name, steps } = entry;
    const [head, next] = steps;
    const isLiteral = !!layout.field(name);
    if (typeof head === 'string' && head !== name && (!isLiteral || layout.has('unknownVariant'))) {
      // The query string parser qs nests only to a certain depth, and leaves the rest of a name as one key, such as
      // `[city]`. Treat that key as `city`.
      const isRest = isDeep && steps.length === 1 && !!layout.field(head) && sent.get(head) === undefined;
      const isDictionaryKey = layout.has('values') && hasStructure(entry.value, layout.values);
      const wanted = isRest || isWanted(head, next, sent.get(head), layout);
      if (wanted && !isLiteral && !dictionaryReadsNames && !isDictionaryKey) {
        add(keys.visible, head, advance(entry));
        keys.split.push(entry);
        continue;
      }
      const userCodeMayRead = layout.has('opaque') && !layout.field(head) && !(head in Object.prototype);
      if ((wanted || userCodeMayRead) && sent.get(head) === undefined) add(keys.hidden, head, advance(entry));
    }
    add(keys.visible, name, { name, steps, taken: steps.length, value: entry.value });
  }
  return keys;
}

/**
 * Returns whether an entry is a list item. Its name must start with an index or `[]`, as `0.sku` does. It is not an
 * item if a token reads that whole name as a field name or as a dictionary key.
 */
export function isItem({ name, steps: [head] }: FormEntry, layout: FormLayout): boolean {
  if (!isListStep(head)) return false;
  return head === name || !(layout.field(name) || (layout.has('values') && layout.values.takesText));
}

/**
 * Returns whether a name such as `to.city` should be split, because a token reads the nested value. `head` and `next`
 * are the name's first two steps. `sent` is the input's value for the plain key `head` (`to`), if there is one.
 */
function isWanted(head: string, next: NameStep | undefined, sent: unknown, layout: FormLayout): boolean {
  const field = layout.field(head);
  if (!field) return !layout.values.takesText;
  if (field.has('opaque') && (sent === undefined || (isPlainData(sent) && !Array.isArray(sent)))) return true;
  if (sent === undefined || !field.isStructured) return field.isStructured;
  // The input has both a plain key and a dotted key, such as `price` and `price.currency`. They may be two unrelated
  // columns of a table, and splitting would make them conflict. So split only if a token reads `currency` in `price`.
  if (field.has('values') || (field.has('items') && isListStep(next))) return true;
  return typeof next === 'string' && !!field.single.field(next);
}

/**
 * Returns whether a value is already an object or a list, and so can be a complete value of a dictionary. Its key is
 * then a dictionary key, and must not be split at dots: `{ 'example.com': { port: 80 } }` stays as it is. By contrast,
 * the text in `{ 'web.port': '80' }` is one field of a form, so that key is split.
 */
function hasStructure(value: unknown, expected: FormLayout): boolean {
  const isStructure = (each: unknown): boolean =>
    each === null || (isObject(each) && !['File', 'Blob', 'Date'].includes(builtInTypeOf(each)));
  if (!Array.isArray(value)) return isStructure(value);
  // An array of strings normally comes from a form field that was sent several times, so it does not count. It does
  // count if the dictionary's values are read by index, as tuples are.
  return !value.length || value.some(isStructure) || expected.single.hasIndexFields;
}
