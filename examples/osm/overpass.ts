import { builder, listOf, oneOf, registry } from 'factory-registry';
import { z } from 'zod';
import { Node, Relation, Way } from './elements';

const element = z.object({ id: z.int(), tags: z.record(z.string(), z.string()).default({}) });
const member = z.object({ type: z.enum(['node', 'way', 'relation']), ref: z.int(), role: z.string() });

registry
  .register(Node, ({ id, tags, lat, lon }) => new Node(id, tags, lat, lon), {
    schema: element.extend({ lat: z.number().min(-90).max(90), lon: z.number().min(-180).max(180) }),
  })
  .register(Way, ({ id, tags, nodes }) => new Way(id, tags, nodes), {
    schema: element.extend({ nodes: z.array(z.int()) }),
  })
  .register(Relation, ({ id, tags, members }) => new Relation(id, tags, members), {
    schema: element.extend({ members: z.array(member) }),
  });

export class Overpass {
  readonly elements: readonly (Node | Way | Relation)[];
  /** Overpass says here that a query was cut short. */
  readonly remark: string | undefined;

  constructor(parts: Overpass) {
    this.elements = parts.elements;
    this.remark = parts.remark;
  }
}

export const overpass = builder(Overpass)
  .field('elements', listOf(oneOf('type', { node: Node, way: Way, relation: Relation })))
  .field('remark', z.string().optional());
