import { factory, named, objectOf, type OutputOf } from 'factory-registry';
import { StandardInput } from '../input/standard-input';
import { StdinSource } from '../input/stdin-source';
import { Source, SOURCE_SETTINGS } from '../source';

const Settings = objectOf(SOURCE_SETTINGS, { exact: true });

@factory(named(Source, 'stdin'), {
  schema: Settings,
  inject: [StandardInput],
  dispose: (source: StdinSource) => source.close(),
})
export class StdinFactory {
  constructor(private readonly input: StandardInput) {}

  build({ to, ...limits }: OutputOf<typeof Settings>): StdinSource {
    return new StdinSource(this.input, to, limits);
  }
}
