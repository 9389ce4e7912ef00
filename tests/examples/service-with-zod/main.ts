// PORT=3000 npx tsx tests/examples/service-with-zod/main.ts
import 'reflect-metadata';
import { container } from 'tsyringe';
import { createApp } from './app';

async function main(): Promise<void> {
  const app = await createApp(console.error);
  app.addHook('onClose', async () => container.dispose());
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void app.close());
  console.log(
    `Listening on ${await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })}`,
  );
}

main().catch((error: unknown) => {
  console.error(String(error));
  process.exitCode = 1;
});
