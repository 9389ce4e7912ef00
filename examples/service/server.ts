import { inject, injectable } from 'tsyringe';
import { Api } from './api';
import { Settings } from './settings';

/** Serves the API on a port. The server depends on the database through `Api`, so it starts later and stops earlier. */
@injectable()
export class Server {
  url = '';
  private isStopping = false;

  constructor(
    @inject(Api) private readonly api: Api,
    @inject(Settings) private readonly settings: Settings,
  ) {}

  async start(): Promise<void> {
    // Fastify closes only the connections that are idle when it begins to close. Without this header, a client that was
    // in the middle of a request would keep its connection, and `stop` would wait for that client.
    this.api.app.addHook('onSend', (_request, reply, _payload, done) => {
      if (this.isStopping) reply.header('connection', 'close');
      done();
    });
    this.url = await this.api.app.listen({ host: '127.0.0.1', port: this.settings.PORT });
  }

  /** Stops listening, and waits for the requests that have begun. */
  async stop(): Promise<void> {
    this.isStopping = true;
    await this.api.app.close();
  }

  /** If `stop` has timed out, disconnects the remaining clients, so that the process can end. */
  dispose(): void {
    this.api.app.server.closeAllConnections();
  }
}
