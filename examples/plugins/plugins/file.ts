import { factory, named } from 'factory-registry';
import { z } from 'zod';
import { Files } from '../services';
import { Sink, streamSink } from '../sink';

const Settings = z.strictObject({ type: z.literal('file'), path: z.string().min(1) });

@factory(named(Sink, 'file'), { schema: Settings, inject: [Files], dispose: (sink) => sink.close() })
export class FileFactory {
  constructor(private readonly files: Files) {}

  async build({ path }: z.output<typeof Settings>): Promise<Sink> {
    return streamSink(`file ${path}`, await this.files.append(path));
  }
}
