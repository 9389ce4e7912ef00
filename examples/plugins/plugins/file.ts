import { factory, named, objectOf, type OutputOf } from 'factory-registry';
import { z } from 'zod';
import { Files } from '../services';
import { Sink, streamSink } from '../sink';

const Settings = objectOf({ path: z.string().min(1) }, { exact: true });

@factory(named(Sink, 'file'), { schema: Settings, inject: [Files], dispose: (sink) => sink.close() })
export class FileFactory {
  constructor(private readonly files: Files) {}

  async build({ path }: OutputOf<typeof Settings>): Promise<Sink> {
    return streamSink(`file ${path}`, await this.files.append(path));
  }
}
