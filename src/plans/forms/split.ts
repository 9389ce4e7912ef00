// Decides which keys of an object are split into steps. A key may be meant as it stands, as in the environment or a
// row of CSV, so a key is split only for a token that wants the nested value.
import { isPlainData } from './clean';
import { add, advance, isListStep, type Entry } from './entry';
import type { Layout } from './layout';
import type { Step } from './names';

export interface SplitKeys {
  /** The entries for each enumerable key of the result. */
  readonly visible: Map<string, Entry[]>;
  /** The entries for each nested value that is offered beside names that stay as they are. */
  readonly hidden: Map<string, Entry[]>;
  /** The entries whose names are no longer keys. */
  readonly split: Entry[];
}

/** Groups the entries of an object by the keys that they get in the result. A deep object is no form or row itself. */
export function splitKeys(entries: readonly Entry[], layout: Layout, isDeep = false): SplitKeys {
  const keys: SplitKeys = { visible: new Map(), hidden: new Map(), split: [] };
  const sent = new Map(entries.map(({ name, value }) => [name, value]));
  const dictionaryReadsNames = layout.has('everyKey') && layout.values.takesText;
  for (const entry of entries) {
    const { name, steps } = entry;
    const [head, next] = steps;
    const isLiteral = !!layout.field(name);
    if (typeof head === 'string' && head !== name && (!isLiteral || layout.has('unknownVariant'))) {
      // Past its depth limit, qs leaves the rest of a name as one key, such as `[city]`.
      const isRest = isDeep && steps.length === 1 && !!layout.field(head) && sent.get(head) === undefined;
      const wanted = isRest || isWanted(head, next, sent.get(head), layout);
      if (wanted && !isLiteral && !dictionaryReadsNames) {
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

/** Returns whether a key starts with an index, and is not read as it stands. */
export function isItem({ name, steps: [head] }: Entry, layout: Layout): boolean {
  if (!isListStep(head)) return false;
  return head === name || !(layout.field(name) || (layout.has('values') && layout.values.takesText));
}

/**
 * Returns whether a token wants the nested value of a name that starts with `head` and `next`. `sent` is the value
 * of the name `head` itself.
 */
function isWanted(head: string, next: Step | undefined, sent: unknown, layout: Layout): boolean {
  const field = layout.field(head);
  if (!field) return !layout.values.takesText;
  if (field.has('opaque') && (sent === undefined || (isPlainData(sent) && !Array.isArray(sent)))) return true;
  if (sent === undefined || !field.isStructured) return field.isStructured;
  // `price` and `price.currency` may be two columns of a table. They conflict only if a token reads the second step.
  if (field.has('values') || (field.has('items') && isListStep(next))) return true;
  return typeof next === 'string' && !!field.single.field(next);
}
