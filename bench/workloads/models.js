import { elements, expectedOf, making, osm } from './osm.js';
import { bothModes } from './shared.js';

const ours = `
  import { discriminator, listOf, model, optional, recordOf, registry, toPlain, variant } from '../../dist/index.js';
  @discriminator('type') abstract class Element extends model({ id: Number, tags: optional(recordOf(String)) }) {}
  class Member extends model({ type: String, ref: Number, role: String }) {}
  @variant('node') class Node extends model(Element, { lat: Number, lon: Number }) {}
  @variant('way') class Way extends model(Element, { nodes: listOf(Number) }) {}
  @variant('relation') class Relation extends model(Element, { members: listOf(Member) }) {}
  const Rows = listOf(Element);
  const decode = (rows) => registry.build(Rows, rows);
  const encode = (rows) => toPlain(Rows, rows);`;

const effect = `
  import { Schema as S } from 'effect';
  class Element extends S.Class('Element')({ id: S.Finite, tags: S.optionalKey(S.Record(S.String, S.String)) }) {}
  class Member extends S.Class('Member')({ type: S.String, ref: S.Finite, role: S.String }) {}
  class Node extends Element.extend('Node')({ type: S.Literal('node'), lat: S.Finite, lon: S.Finite }) {}
  class Way extends Element.extend('Way')({ type: S.Literal('way'), nodes: S.Array(S.Finite) }) {}
  class Relation extends Element.extend('Relation')({ type: S.Literal('relation'), members: S.Array(Member) }) {}
  const Rows = S.Array(S.Union([Node, Way, Relation]));
  const [decode, encode] = [S.decodeUnknownSync(Rows), S.encodeSync(Rows)];`;

/** It checks nothing. */
const classTransformer = `
  import 'reflect-metadata';
  import { instanceToPlain, plainToInstance, Type } from 'class-transformer';
  class Element { type; id; tags; }
  class Member { type; ref; role; }
  class Node extends Element { lat; lon; }
  class Way extends Element { nodes; }
  class Relation extends Element { @Type(() => Member) members; }
  const types = { node: Node, way: Way, relation: Relation };
  const decode = (rows) => rows.map((row) => plainToInstance(types[row.type], row));
  const encode = (rows) => instanceToPlain(rows);`;

/** With a codec for each class, since a transform has no way back. Only decoding can be compiled. */
const zodCodecs = `
  import { z } from 'zod';
  class Node { constructor(raw) { this.type = 'node'; this.id = raw.id; this.tags = raw.tags; this.lat = raw.lat; this.lon = raw.lon; } }
  class Way { constructor(raw) { this.type = 'way'; this.id = raw.id; this.tags = raw.tags; this.nodes = raw.nodes; } }
  class Member { constructor(raw) { this.type = raw.type; this.ref = raw.ref; this.role = raw.role; } }
  class Relation { constructor(raw) { this.type = 'relation'; this.id = raw.id; this.tags = raw.tags; this.members = raw.members; } }
  const into = (type, shape) => z.codec(z.object(shape), z.instanceof(type), { decode: (raw) => new type(raw), encode: (value) => value });
  const common = { id: z.number(), tags: z.record(z.string(), z.string()).optional() };
  const Rows = z.array(z.discriminatedUnion('type', [
    into(Node, { type: z.literal('node'), ...common, lat: z.number(), lon: z.number() }),
    into(Way, { type: z.literal('way'), ...common, nodes: z.array(z.number()) }),
    into(Relation, {
      type: z.literal('relation'),
      ...common,
      members: z.array(into(Member, { type: z.string(), ref: z.number(), role: z.string() })),
    }),
  ]));
  const decode = (rows) => Rows.parse(rows);
  const encode = (rows) => Rows.encode(rows);`;

const withPeers = (call) => ({
  ...bothModes(ours + call),
  Effect: effect + call,
  'Effect, compiled': `import 'effect/schema/SchemaJITCompiler/enable'; ${effect}${call}`,
  'class-transformer': classTransformer + call,
});

export const models = {
  title: '1,000 OSM elements into models with a common base',
  turns: [{ input: elements, expected: elements.map(expectedOf) }],
  // Some contenders keep the tag.
  tidy: (products) => products.map((product) => (delete product.type, product)),
  contenders: {
    zod: osm.contenders.zod,
    'zod, compiled': osm.contenders['zod, compiled'],
    ...withPeers(making('decode(rows)')),
  },
};

const encoding = `export const prepare = (rows) => decode(rows); ${making('encode(rows)')}`;
const plainOf = ({ tags, members, ...fields }) => ({
  Object: {
    ...fields,
    ...(tags && { tags: { Object: tags } }),
    ...(members && { members: members.map((member) => ({ Object: member })) }),
  },
});

export const toPlain = {
  title: 'Those models back to JSON data',
  turns: [{ input: elements, expected: elements.map(plainOf) }],
  contenders: { zod: zodCodecs + encoding, ...withPeers(encoding) },
};
