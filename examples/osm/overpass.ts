import { builder, key, listOf, oneOf, optional, pipe, withId } from 'factory-registry';
import { z } from 'zod';
import { id, Node, OsmElement, Relation, Way } from './elements';

const KINDS = { node: withId(id, Node), way: withId(id, Way), relation: withId(id, Relation) };
const identified = z.looseObject({ type: z.string(), id: z.int(), tags: z.looseObject({}).optional() });

/**
 * The fallback for an element that is not a node, a way or a relation, such as an `area`. Its product is just the name
 * of the element's type. A malformed element is passed to a `oneOf` with no fallback, which reports the error.
 */
const otherKind = key('other kind', (input, context) => {
  const { data } = identified.safeParse(input);
  return data ? data.type : context.build(oneOf('type', KINDS), input);
});

/**
 * Merges repeated elements. A query with several `out` statements can list one element several times, with different
 * fields. The last copy receives the fields and tags of all copies. Earlier copies become placeholders of the kind
 * "repeated", so that the indexes in issue paths still match the file.
 */
function mergeCopies(input: unknown): unknown {
  if (!Array.isArray(input)) return input;
  const elements: unknown[] = input.slice();
  const latest = new Map<string, { index: number; copy: z.output<typeof identified> }>();
  elements.forEach((element, index) => {
    let copy = identified.safeParse(element).data;
    if (!copy || !Object.hasOwn(KINDS, copy.type)) return;
    const name = `${copy.type} ${copy.id}`;
    const earlier = latest.get(name);
    if (earlier) {
      elements[index] = copy = { ...earlier.copy, ...copy, tags: { ...earlier.copy.tags, ...copy.tags } };
      elements[earlier.index] = { type: 'repeated', id: copy.id };
    }
    latest.set(name, { index, copy });
  });
  return elements;
}

export class Overpass {
  readonly elements: readonly (Node | Way | Relation)[];
  /** The type of each element that was left out, such as "area", and "repeated" for each copy that was merged. */
  readonly others: readonly string[];
  /** The warning that Overpass adds when a query's result is incomplete. */
  readonly remark: string | undefined;

  constructor({ entries, remark }: { entries: (Node | Way | Relation | string)[]; remark?: string }) {
    this.elements = entries.filter((entry) => entry instanceof OsmElement);
    this.others = entries.filter((entry) => typeof entry === 'string');
    this.remark = remark;
  }
}

export const overpass = builder(Overpass)
  .field('entries', pipe(mergeCopies, listOf(oneOf('type', KINDS, { fallback: otherKind }))), 'elements')
  .field('remark', optional(String));
