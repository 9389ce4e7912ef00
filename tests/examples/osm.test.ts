import { overpass } from '../../examples/osm/overpass';
import { commandOf } from '../support/examples';
import { scratch, script } from '../support/programs';

const { write } = scratch();
const node = { type: 'node', id: 1, lat: 1, lon: 2 };
const command = commandOf('osm');
const osm = (answer) => command(write('map.json', `\ufeff${JSON.stringify(answer)}`));

test('counts the sample, where a node and a way share an id', () => {
  const { status, stdout, stderr } = script('example:osm');
  expect(stdout).toMatch(
    /^3 nodes, 2 ways, 1 relations\n2 unresolved node references\n.*is a node at 51\.5, 12\.25/,
  );
  // Strict mode prints its warnings on standard error.
  expect([status, stderr]).toEqual([0, '']);
});

test('reports every bad element with its path', () => {
  const { status, stderr } = osm({ elements: [node, { type: 'wya' }, { ...node, lat: 'north' }, null] });
  expect(stderr.match(/at \S+/g)).toEqual(['at elements[1].type:', 'at elements[2].lat:', 'at elements[3]:']);
  expect(stderr).toContain('Did you mean "way"?');
  expect(status).toBe(1);
});

test('counts a repeated element once, and passes on a warning of Overpass', () => {
  const { stdout, stderr } = osm({ elements: [node, node], remark: 'runtime error: timed out' });
  expect(stdout).toMatch(/^1 nodes.*1 repeated/s);
  expect(stderr).toMatch(/incomplete.*timed out/);
});

test('ways and relations hold their members, which may come later, lie outside, or be the relation itself', () => {
  const members = [
    ['way', 1],
    ['relation', 1],
    ['node', 5],
  ].map(([type, ref]) => ({ type, ref, role: '' }));
  const { elements } = overpass.build({
    elements: [{ type: 'relation', id: 1, members }, { type: 'way', id: 1, nodes: [1, 2] }, node],
  });
  const [relation, way, first] = elements;
  expect(relation.members.map(({ element }) => elements.indexOf(element.value))).toEqual([1, 0, -1]);
  expect(way.nodes.map(({ value }) => value)).toEqual([first, undefined]);
});

test('other kinds are counted, and a way needs no nodes', () => {
  const others = [
    { type: 'area', id: 3 },
    { type: 'area', id: 4 },
    { type: 'count', id: 0, tags: { total: '1' } },
  ];
  expect(osm({ elements: [...others, node, { type: 'way', id: 1, center: {} }] })).toEqual({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(/^1 nodes, 1 ways.*2 area elements were left out\n1 count elements/s),
  });
});

test('a repeated element has the fields and tags of all its copies', () => {
  const copies = [{ ...node, tags: { a: '1' } }, { type: 'node', id: 1, tags: { b: '2' } }, node];
  expect(overpass.build({ elements: copies }).elements).toEqual([
    { id: 1, lat: 1, lon: 2, tags: { a: '1', b: '2' } },
  ]);
});
