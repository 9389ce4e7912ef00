// PORT=3000 DATABASE=orders.db npm run example:service
import { join } from 'node:path';
import '../common/pipes';
import { createApp } from './app';

async function main(): Promise<void> {
  const app = await createApp(process.env.DATABASE ?? join(__dirname, 'orders.db'), console.error);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void app.close());
  console.log(
    `Listening on ${await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })}`,
  );
}

main().catch((error: unknown) => {
  console.error(String(error));
  process.exitCode = 1;
});
