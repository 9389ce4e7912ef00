import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { log } from '../log';
import type { Source } from '../source';
import type { Target } from '../target';
import { LineReader, type Limits } from './line-reader';

/**
 * Takes lines from TCP connections. To stop, it ends its side of each connection, and reads on until the sender has
 * ended the other side. So a sender that closes in time loses nothing. A connection that was never read is reset.
 */
export class Listener implements Source {
  private readonly server = createServer({ allowHalfOpen: true, pauseOnConnect: true, keepAlive: true });
  /** The connections that have come in before `run`. It is `undefined` afterwards. */
  private waiting: Socket[] | undefined = [];
  private readonly readers = new Map<Socket, LineReader>();

  constructor(
    private readonly to: Target,
    private readonly limits: Limits,
  ) {
    this.server.on('connection', (socket) => {
      // An error with no listener would end the process. The reader reports the error instead.
      socket.on('error', () => undefined);
      if (this.waiting) this.waiting.push(socket);
      else this.read(socket);
    });
  }

  async listen(host: string, port: number): Promise<this> {
    await once(this.server.listen(port, host), 'listening');
    this.server.on('error', ({ message }) => {
      log(`tcp ${host}:${port}: ${message}`);
    });
    return this;
  }

  run(): void {
    for (const socket of this.waiting ?? []) this.read(socket);
    this.waiting = undefined;
  }

  async stop(): Promise<void> {
    this.server.close();
    for (const socket of this.readers.keys()) socket.end();
    await Promise.all(Array.from(this.readers.values(), (reader) => reader.finish()));
  }

  /** Closes what is still open if the listener has never run, or if `stop` has run out of time. */
  async close(): Promise<void> {
    this.server.close();
    for (const socket of this.waiting ?? []) socket.resetAndDestroy();
    for (const reader of this.readers.values()) reader.cutOff('the listener closed');
    await Promise.all(Array.from(this.readers.values(), ({ done }) => done));
  }

  private read(socket: Socket): void {
    const name = `connection from ${socket.remoteAddress ?? '?'}:${socket.remotePort ?? '?'}`;
    const reader = new LineReader(socket, this.to, this.limits, (problem) => {
      log(`${name}: ${problem}`);
    });
    this.readers.set(socket, reader);
    void reader.done.then(() => this.readers.delete(socket));
  }
}
