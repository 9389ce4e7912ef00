import { factory, named, objectOf, type BuildContext, type OutputOf } from 'factory-registry';
import { z } from 'zod';
import { TIMEOUT_MS } from '../services';
import { Sink, streamSink } from '../sink';

const Settings = objectOf(
  {
    host: z.string().min(1),
    port: z.int().min(1).max(65_535),
    timeoutMs: z.int32().positive().optional(),
  },
  { exact: true },
);

@factory(named(Sink, 'tcp'), { schema: Settings, inject: [TIMEOUT_MS], dispose: (sink) => sink.close() })
export class TcpFactory {
  constructor(private readonly timeoutMs: number) {}

  async build(
    { host, port, timeoutMs = this.timeoutMs }: OutputOf<typeof Settings>,
    { signal }: BuildContext,
  ): Promise<Sink> {
    const { connect } = await import('../socket.js');
    return streamSink(`tcp ${host}:${port}`, await connect(host, port, timeoutMs, signal));
  }
}
