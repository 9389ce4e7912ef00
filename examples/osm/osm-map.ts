import { TypeMap, type Class, type OutputOf } from 'factory-registry';
import { Way, type OsmElement } from './elements';

/** Stores elements by class and id. A node and a way may have the same id. */
export class OsmMap {
  private readonly elements = new TypeMap();

  add<E extends OsmElement>(element: E): E {
    return this.elements.add(element, element.id);
  }

  get<C extends Class<OsmElement>>(type: C, id: number): OutputOf<C> {
    return this.elements.get(type, id);
  }

  all<C extends Class<OsmElement>>(type: C): OutputOf<C>[] {
    return this.elements.all(type);
  }

  /** Returns the number of references from ways to nodes that are not in the map. */
  unresolvedReferences(): number {
    return this.all(Way)
      .flatMap(({ nodes }) => nodes)
      .filter(({ value }) => !value).length;
  }
}
