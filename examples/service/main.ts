// PORT=3000 DATABASE=orders.db npm run example:service
import { registry } from 'factory-registry';
import { report } from '../common/command';
import { shutDownOnSignal } from '../common/shutdown';
import { checkWiring } from './app';
import { Server } from './server';

async function main(): Promise<void> {
  registry.provide(Server);
  await checkWiring();
  shutDownOnSignal();
  await registry.start(process.env);
  console.log(`Listening on ${registry.container.resolve(Server).url}`);
}

main().catch((error: unknown) => {
  report(error instanceof Error ? error.message : String(error));
});
