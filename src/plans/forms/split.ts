// Decides which keys of an object to split into steps. A key with a dot may be meant literally, as in an environment
// variable or a CSV heading, so a key is split only if a token reads the nested value.
import { builtInTypeOf, isObject } from '../../core/values';
import { isPlainData } from './clean';
import { add, advance, isListStep, type FormEntry } from './entry';
import type { Layout } from './layout';
import type { NameStep } from './names';

export interface SplitKeys {
  /** The entries for each enumerable key of the result. */
  readonly visible: Map<string, FormEntry[]>;
  /** The entries for each non-enumerable key of the result. Such a key offers a nested view of names that stay flat. */
  readonly hidden: Map<string, FormEntry[]>;
  /** The entries whose names were split, and so are no longer keys of the result. */
  readonly split: FormEntry[];
}

/**
 * Groups an object's entries by the key that each will have in the result.
 *
 * @param isDeep Whether the object is at least two levels deep, and so is not itself a form or a row.
 */
export function splitKeys(entries: readonly FormEntry[], layout: Layout, isDeep = false): SplitKeys {
  const keys: SplitKeys = { visible: new Map(), hidden: new Map(), split: [] };
  const sent = new Map(entries.map(({ name, value }) => [name, value]));
  const dictionaryReadsNames = layout.has('everyKey') && layout.values.takesText;
  for (const entry of entries) {
    const { name, steps } = entry;
    const [head, next] = steps;
    const isLiteral = !!layout.field(name);
    if (typeof head === 'string' && head !== name && (!isLiteral || layout.has('unknownVariant'))) {
      // Beyond its depth limit, the qs parser leaves the rest of a name as one key, such as `[city]`.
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
 * Returns whether an entry is a list item: its name starts with an index or `[]`, and no token reads that name
 * literally.
 */
export function isItem({ name, steps: [head] }: FormEntry, layout: Layout): boolean {
  if (!isListStep(head)) return false;
  return head === name || !(layout.field(name) || (layout.has('values') && layout.values.takesText));
}

/**
 * Returns whether a token reads the nested value of a name whose first two steps are `head` and `next`. `sent` is the
 * input's value for the plain key `head`, if the input has that key too.
 */
function isWanted(head: string, next: NameStep | undefined, sent: unknown, layout: Layout): boolean {
  const field = layout.field(head);
  if (!field) return !layout.values.takesText;
  if (field.has('opaque') && (sent === undefined || (isPlainData(sent) && !Array.isArray(sent)))) return true;
  if (sent === undefined || !field.isStructured) return field.isStructured;
  // `price` and `price.currency` may be two columns of a table. They conflict only if a token reads the second step.
  if (field.has('values') || (field.has('items') && isListStep(next))) return true;
  return typeof next === 'string' && !!field.single.field(next);
}

/**
 * Returns whether a value can be a whole value of a dictionary of objects or lists, rather than one field of a form. In
 * `{ 'example.com': { port: 80 } }` the name is then a key of the dictionary, and must not be split.
 */
function hasStructure(value: unknown, expected: Layout): boolean {
  const isStructure = (each: unknown): boolean =>
    each === null || (isObject(each) && !['File', 'Blob', 'Date'].includes(builtInTypeOf(each)));
  if (!Array.isArray(value)) return isStructure(value);
  // An array of texts is a repeated field of a form, unless the dictionary's values are tuples.
  return !value.length || value.some(isStructure) || expected.single.hasIndexFields;
}
