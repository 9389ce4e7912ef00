import {
  builtFrom,
  construct,
  field,
  lazy,
  listOf,
  oneOf,
  recordOf,
  refTo,
  withDefault,
  type Class,
  type Key,
  type Ref,
} from 'factory-registry';
import { z } from 'zod';

export type Tags = Readonly<Record<string, string>>;

/** An extract ends somewhere, so a reference may lead outside it. */
export type Link<T> = Ref<T | undefined>;

export interface Member {
  readonly role: string;
  readonly element: Link<OsmElement>;
}

/** One function for each kind of element. Leaving one out does not compile. */
export interface Cases<R> {
  node(node: Node): R;
  way(way: Way): R;
  relation(relation: Relation): R;
}

export abstract class OsmElement {
  constructor(
    readonly id: number,
    readonly tags: Tags,
  ) {}

  abstract match<R>(cases: Cases<R>): R;
}

export const id = field('id', z.int());
const tags = field(
  'tags',
  withDefault(recordOf(String), () => ({})),
);

const degrees = (name: string, limit: number): Key<number> => field(name, z.number().min(-limit).max(limit));
// A query may leave out the nodes and the members, as `out tags` and `out center` do.
const list = <T>(name: string, item: Key<T>): Key<T[]> =>
  field(
    name,
    withDefault(listOf(item), () => []),
  );

@builtFrom([id, tags, degrees('lat', 90), degrees('lon', 180)])
export class Node extends OsmElement {
  constructor(
    id: number,
    tags: Tags,
    readonly lat: number,
    readonly lon: number,
  ) {
    super(id, tags);
  }

  match<R>(cases: Cases<R>): R {
    return cases.node(this);
  }
}

@builtFrom([id, tags, list('nodes', refTo(Node, { optional: true }))])
export class Way extends OsmElement {
  constructor(
    id: number,
    tags: Tags,
    readonly nodes: readonly Link<Node>[],
  ) {
    super(id, tags);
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

const member: Key<Member> = construct(
  (role, element) => ({ role, element }),
  [
    field('role', String),
    oneOf('type', { node: linkTo(Node), way: linkTo(Way), relation: lazy(() => linkTo(Relation)) }),
  ],
);

@builtFrom([id, tags, list('members', member)])
export class Relation extends OsmElement {
  constructor(
    id: number,
    tags: Tags,
    readonly members: readonly Member[],
  ) {
    super(id, tags);
  }

  match<R>(cases: Cases<R>): R {
    return cases.relation(this);
  }
}
