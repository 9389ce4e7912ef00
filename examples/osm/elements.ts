export type Tags = Readonly<Record<string, string>>;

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

export class Way extends OsmElement {
  constructor(
    id: number,
    tags: Tags,
    readonly nodeIds: readonly number[],
  ) {
    super(id, tags);
  }

  match<R>(cases: Cases<R>): R {
    return cases.way(this);
  }
}

export class Relation extends OsmElement {
  constructor(
    id: number,
    tags: Tags,
    readonly members: readonly { type: string; ref: number; role: string }[],
  ) {
    super(id, tags);
  }

  match<R>(cases: Cases<R>): R {
    return cases.relation(this);
  }
}
