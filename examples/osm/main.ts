// npm run example:osm -- [FILE...]
import { registry } from 'factory-registry';
import { join } from 'node:path';
import { command, eachFile, report } from '../common/command';
import { messageOf, readJson } from '../common/files';
import { Node, Relation, Way } from './elements';
import { OsmMap } from './osm-map';
import { overpass } from './overpass';

function describe(element: Node | Way | Relation): string {
  return element.match({
    node: ({ lat, lon }) => `a node at ${lat}, ${lon}`,
    way: ({ nodes }) => `a way through ${nodes.length} nodes`,
    relation: ({ members }) => `a relation of ${members.length} members`,
  });
}

command(() => {
  registry.configure({ strict: true }).use(Node, Way, Relation).validate();
  eachFile(process.argv.slice(2), join(__dirname, 'sample.json'), (file) => {
    const { elements, others, remark } = overpass.build(readJson(file));
    if (remark) report(`${file}: the result may be incomplete. Overpass says: ${messageOf(remark)}`);

    const map = new OsmMap();
    for (const element of elements) map.add(element);
    console.log(
      `${map.all(Node).length} nodes, ${map.all(Way).length} ways, ${map.all(Relation).length} relations`,
    );
    console.log(`${map.unresolvedReferences()} unresolved node references`);
    const counts = new Map<string, number>();
    for (const kind of others) counts.set(kind, (counts.get(kind) ?? 0) + 1);
    for (const [kind, count] of counts)
      console.log(`${count} ${messageOf(kind)} elements were ${kind === 'repeated' ? 'merged' : 'left out'}`);
    const named = elements.filter(({ tags }) => tags.name);
    for (const element of named.slice(0, 3))
      console.log(`${JSON.stringify(element.tags.name)} is ${describe(element)}`);
  });
});
