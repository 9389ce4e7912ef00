import { oneOf } from 'factory-registry';
import { isSinkList, SinkList } from './sink-list';
import { WiredConfig } from './wired';

/** Either form of a configuration. It builds into the sources, which lead to the filters and sinks. */
export const Config = oneOf((input) => (isSinkList(input) ? 'list' : 'wired'), {
  wired: WiredConfig,
  list: SinkList,
});
