import { scratch, script } from '../support/programs';

const { write } = scratch();
const node = { type: 'node', id: 1, lat: 1, lon: 2 };
const osm = (answer) => script('example:osm', write('map.json', `\ufeff${JSON.stringify(answer)}`));

test('counts the sample, where a node and a way share an id', () => {
  const { status, stdout } = script('example:osm');
  expect(stdout).toMatch(
    /^3 nodes, 2 ways, 1 relations\n2 unresolved node references\n.*is a node at 51\.5, 12\.25/,
  );
  expect(status).toBe(0);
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
