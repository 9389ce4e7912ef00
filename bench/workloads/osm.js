import { bothModes, library, zodModes } from './shared.js';

// The mix of a small city extract: mostly nodes, a quarter of them with tags, then ways and a few relations.
const range = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const NAMES = ['highway', 'name', 'building', 'surface', 'addr:street', 'source', 'amenity', 'oneway', 'ref'];
const tagsOf = (seed, count) =>
  Object.fromEntries(range(count, (n) => [NAMES[(seed + 2 * n) % NAMES.length], `value ${seed + n}`]));
export const elements = [
  ...range(750, (n) => ({
    type: 'node',
    id: 240_000_000 + n,
    lat: 46.5 + n / 1e4,
    lon: 11.25 + n / 1e4,
    ...(n % 4 === 0 && { tags: tagsOf(n, 1 + (n % 3)) }),
  })),
  ...range(220, (n) => ({
    type: 'way',
    id: 30_000_000 + n,
    nodes: range(2 + (n % 15), (step) => 240_000_000 + n + step),
    tags: tagsOf(n, 1 + (n % 5)),
  })),
  ...range(30, (n) => ({
    type: 'relation',
    id: 40_000 + n,
    members: range(2 + (n % 17), (step) => ({
      type: 'way',
      ref: 30_000_000 + step,
      role: step ? 'inner' : 'outer',
    })),
    tags: tagsOf(n, 4),
  })),
];

export const expectedOf = ({ type, tags, members, ...fields }) => ({
  [type[0].toUpperCase() + type.slice(1)]: {
    ...fields,
    ...(tags && { tags: { Object: tags } }),
    ...(members && { members: members.map((member) => ({ Member: member })) }),
  },
});

const classes = `
  class Node { constructor(public id, public tags, public lat, public lon) {} }
  class Way { constructor(public id, public tags, public nodes) {} }
  class Member { constructor(public type, public ref, public role) {} }
  class Relation { constructor(public id, public tags, public members) {} }`;
const to = {
  node: '(raw) => new Node(raw.id, raw.tags, raw.lat, raw.lon)',
  way: '(raw) => new Way(raw.id, raw.tags, raw.nodes)',
  member: '(raw) => new Member(raw.type, raw.ref, raw.role)',
  relation: '(raw) => new Relation(raw.id, raw.tags, raw.members)',
};
export const making = (call) => `export const make = (turn, rows) => ${call};`;

export const osm = {
  title: '1,000 OSM elements into classes, every field checked',
  turns: [{ input: elements, expected: elements.map(expectedOf) }],
  contenders: {
    ...zodModes(
      (compile) => `${classes}
        const common = { id: z.number(), tags: z.record(z.string(), z.string()).optional() };
        const member = z.object({ type: z.string(), ref: z.number(), role: z.string() }).transform(${to.member});
        const Rows = ${compile}(z.array(z.discriminatedUnion('type', [
          z.object({ type: z.literal('node'), ...common, lat: z.number(), lon: z.number() }).transform(${to.node}),
          z.object({ type: z.literal('way'), ...common, nodes: z.array(z.number()) }).transform(${to.way}),
          z.object({ type: z.literal('relation'), ...common, members: z.array(member) }).transform(${to.relation}),
        ])));
        ${making('Rows.parse(rows)')}`,
    ),
    'hand-written': `${classes}
      const fail = (what) => { throw new TypeError('expected ' + what); };
      const object = (value) => (typeof value === 'object' && value !== null && !Array.isArray(value) ? value : fail('an object'));
      const array = (value) => (Array.isArray(value) ? value : fail('a list'));
      const string = (value) => (typeof value === 'string' ? value : fail('a string'));
      const number = (value) => (Number.isFinite(value) ? value : fail('a number'));
      function tags(raw) {
        if (raw === undefined) return undefined;
        const copy = {};
        for (const key of Object.keys(object(raw))) {
          if (key === '__proto__') fail('another key');
          copy[key] = string(raw[key]);
        }
        return copy;
      }
      const member = (raw) => new Member(string(object(raw).type), number(raw.ref), string(raw.role));
      function element(raw) {
        switch (object(raw).type) {
          case 'node': return new Node(number(raw.id), tags(raw.tags), number(raw.lat), number(raw.lon));
          case 'way': return new Way(number(raw.id), tags(raw.tags), array(raw.nodes).map(number));
          case 'relation': return new Relation(number(raw.id), tags(raw.tags), array(raw.members).map(member));
          default: return fail('a known type');
        }
      }
      ${making('array(rows).map(element)')}`,
    ...bothModes(`${library} ${classes}
      const common = [field('id', Number), field('tags', optional(recordOf(String)))];
      const member = construct(Member, [field('type', String), field('ref', Number), field('role', String)]);
      const Rows = listOf(oneOf('type', {
        node: construct(Node, [...common, field('lat', Number), field('lon', Number)]),
        way: construct(Way, [...common, field('nodes', listOf(Number))]),
        relation: construct(Relation, [...common, field('members', listOf(member))]),
      }));
      ${making('registry.build(Rows, rows)')}`),
    valibot: `import * as v from 'valibot'; ${classes}
      const common = { id: v.number(), tags: v.optional(v.record(v.string(), v.string())) };
      const member = v.pipe(v.object({ type: v.string(), ref: v.number(), role: v.string() }), v.transform(${to.member}));
      const Rows = v.array(v.variant('type', [
        v.pipe(v.object({ type: v.literal('node'), ...common, lat: v.number(), lon: v.number() }), v.transform(${to.node})),
        v.pipe(v.object({ type: v.literal('way'), ...common, nodes: v.array(v.number()) }), v.transform(${to.way})),
        v.pipe(v.object({ type: v.literal('relation'), ...common, members: v.array(member) }), v.transform(${to.relation})),
      ]));
      ${making('v.parse(Rows, rows)')}`,
    arktype: `import { type } from 'arktype'; ${classes}
      const common = { id: 'number', 'tags?': { '[string]': 'string' } };
      const member = type({ type: 'string', ref: 'number', role: 'string' }).pipe(${to.member});
      const Rows = type.or(
        type({ type: "'node'", ...common, lat: 'number', lon: 'number' }).pipe(${to.node}),
        type({ type: "'way'", ...common, nodes: 'number[]' }).pipe(${to.way}),
        type({ type: "'relation'", ...common, members: member.array() }).pipe(${to.relation}),
      ).array();
      ${making('Rows.assert(rows)')}`,
  },
};
