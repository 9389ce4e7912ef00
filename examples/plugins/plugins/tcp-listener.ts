import { factory, named, objectOf, type OutputOf } from 'factory-registry';
import { z } from 'zod';
import { Listener } from '../input/listener';
import { Source, SOURCE_SETTINGS } from '../source';

const Settings = objectOf(
  { host: z.string().min(1).default('127.0.0.1'), port: z.int().min(1).max(65_535), ...SOURCE_SETTINGS },
  { exact: true },
);

@factory(named(Source, 'tcp'), { schema: Settings, dispose: (listener: Listener) => listener.close() })
export class ListenerFactory {
  build({ host, port, to, ...limits }: OutputOf<typeof Settings>): Promise<Listener> {
    return new Listener(to, limits).listen(host, port);
  }
}
