import {
  builtFrom,
  field,
  lazy,
  listOf,
  model,
  objectOf,
  oneOf,
  recordOf,
  refTo,
  withDefault,
  type Class,
  type Key,
  type Ref,
} from 'factory-registry';
import { z } from 'zod';

/** A reference to another element. The target may be missing, because a file covers only part of the world map. */
export type Link<T> = Ref<T | undefined>;

/** One handler for each kind of element. A missing handler is a compile error. */
export interface Cases<R> {
  node(node: Node): R;
  way(way: Way): R;
  relation(relation: Relation): R;
}

export const id = field('id', z.int());
// Tags, nodes and members default to empty, because an Overpass query can omit them, for example with `out ids`.
const tags = field(
  'tags',
  withDefault(recordOf(String), () => ({})),
);
const list = <T>(item: Key<T>): Key<T[], never> => withDefault(listOf(item), () => []);

export abstract class OsmElement extends model({ id, tags }) {
  abstract match<R>(cases: Cases<R>): R;
}

const degrees = (limit: number): z.ZodNumber => z.number().min(-limit).max(limit);

export class Node extends model(OsmElement, { lat: degrees(90), lon: degrees(180) }) {
  match<R>(cases: Cases<R>): R {
    return cases.node(this);
  }
}

/** Shows that a class with positional constructor parameters can also extend a model. */
@builtFrom([id, tags, field('nodes', list(refTo(Node, { optional: true })))])
export class Way extends OsmElement {
  constructor(
    id: number,
    tags: Record<string, string>,
    readonly nodes: readonly Link<Node>[],
  ) {
    super({ id, tags });
  }

  get nodeIds(): (string | number)[] {
    return this.nodes.map((node) => node.id);
  }

  match<R>(cases: Cases<R>): R {
    return cases.way(this);
  }
}

const linkTo = (type: Class<OsmElement>): Key<Link<OsmElement>> =>
  field('ref', refTo(type, { optional: true }));

const target = oneOf('type', {
  node: linkTo(Node),
  way: linkTo(Way),
  relation: lazy((): Key<Link<OsmElement>> => linkTo(Relation)),
});

export class Relation extends model(OsmElement, {
  members: list(objectOf({ role: String, element: field([], target) })),
}) {
  match<R>(cases: Cases<R>): R {
    return cases.relation(this);
  }
}
