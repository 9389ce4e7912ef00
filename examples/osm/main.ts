// npm run example:osm -- [FILE...]
import { join } from 'node:path';
import { command, eachFile, report } from '../common/command';
import { messageOf, readJson } from '../common/files';
import { Node, OsmElement, Relation, Way } from './elements';
import { OsmMap } from './osm-map';
import { overpass } from './overpass';

function describe(element: OsmElement): string {
  return element.match({
    node: ({ lat, lon }) => `a node at ${lat}, ${lon}`,
    way: ({ nodeIds }) => `a way through ${nodeIds.length} nodes`,
    relation: ({ members }) => `a relation of ${members.length} members`,
  });
}

command(() => {
  eachFile(process.argv.slice(2), join(__dirname, 'sample.json'), (file) => {
    const { elements, remark } = overpass.build(readJson(file));
    if (remark) report(`${file}: the result may be incomplete. Overpass says: ${messageOf(remark)}`);

    const map = new OsmMap();
    // A query with several `out` statements lists some elements again.
    for (const element of elements) if (!map.has(element)) map.add(element);
    const distinct = map.all(OsmElement);
    const repeated = elements.length - distinct.length;

    console.log(
      `${map.all(Node).length} nodes, ${map.all(Way).length} ways, ${map.all(Relation).length} relations`,
    );
    console.log(`${map.unresolvedReferences()} unresolved node references`);
    if (repeated) console.log(`${repeated} repeated elements were counted once`);
    const named = distinct.filter(({ tags }) => tags.name);
    for (const element of named.slice(0, 3))
      console.log(`${JSON.stringify(element.tags.name)} is ${describe(element)}`);
  });
});
