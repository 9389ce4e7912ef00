import { builder, factory, listOf, registry, type BuildContext, type Factory } from 'factory-registry';
import type { Entry } from './hida';
import { Dimensions, Extent, Exterior, Formats, Languages, Manuscript, Materials, Scripts } from './model';
import './parts';

// Each line builds one part of `Exterior`, with a factory from parts.ts. Leaving out a part is a compile error.
const exterior = builder(Exterior)
  .part('materials', Materials)
  .part('dimensions', listOf(Dimensions), measuredSizes)
  .part('formats', Formats)
  .part('extent', Extent)
  .part('scripts', Scripts)
  .part('languages', Languages);

registry.register(Exterior, exterior);

/**
 * Returns the record's size fields that have a height or a width. The other size fields hold only a remark, such as
 * "unterschiedliche Abmessungen" (varying dimensions).
 */
function measuredSizes(record: Entry): Entry[] {
  return record.all('5360norm').filter((size) => size.first('5361norm') ?? size.first('5362norm'));
}

export function idOf(record: Entry): string | undefined {
  return record.first('5000');
}

@factory(Manuscript, { uses: [Exterior] })
export class ManuscriptFactory implements Factory<Manuscript, Entry> {
  build(record: Entry, context: BuildContext): Manuscript {
    const id = idOf(record);
    if (id === undefined) throw new Error('the record has no id (field 5000)');
    const holdings = record.all('bezsoz').filter(({ value }) => value === 'Verwaltung');
    const [shelfmark] = holdings.flatMap((holding) => holding.values('4650'));
    return new Manuscript(id, shelfmark, context.build(Exterior, record, 'exterior'));
  }
}
