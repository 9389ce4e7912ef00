import { registry } from 'factory-registry';
import type { FastifyInstance } from 'fastify';
import { Api } from './api';
import { Order, Receipt } from './order';
import { Log, TENANT } from './services';

registry.configure({ strict: true }).use(Order, Receipt);

/** Only a request has a tenant, so the wiring is checked as a request will see it. */
export async function checkWiring(): Promise<void> {
  await using probe = registry.createScope();
  probe.container.registerInstance(TENANT, 'start-up');
  probe.validate();
}

/**
 * Starts a copy of the application in an isolated scope, as for a test. The copy has its own database and log, and does
 * not listen. Closing the returned app disposes the scope.
 */
export async function createApp(
  databaseFile: string,
  log: (error: unknown) => void,
): Promise<FastifyInstance> {
  await checkWiring();
  const scope = registry.createScope({ isolated: true });
  scope.container.registerInstance(Log, { error: log });
  await scope.start({ DATABASE: databaseFile });
  const { app } = scope.container.resolve(Api);
  app.addHook('onClose', () => scope.dispose());
  return app;
}
