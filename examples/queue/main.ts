// npm run example:queue -- redis://127.0.0.1:PORT
import { QueueEvents } from 'bullmq';
import { build, registry } from 'factory-registry';
import { Redis } from 'ioredis';
import { command } from '../common/command';
import { messageOf } from '../common/files';
import { enqueue, openQueue, Reminder, startWorker } from './jobs';

command(async () => {
  registry.configure({ strict: true }).use(Reminder).validate();
  const [url] = process.argv.slice(2);
  if (!url) throw new Error('Give the URL of a Redis server, such as redis://127.0.0.1:6379');
  const connection = new Redis(url, {
    maxRetriesPerRequest: null,
    lazyConnect: true,
    retryStrategy: () => null,
  });
  connection.on('error', () => undefined);
  await connection.connect().catch(() => Promise.reject(new Error('Cannot connect to that Redis server')));

  const [queue, events, worker] = [
    openQueue(connection),
    new QueueEvents('reminders', { connection }),
    startWorker(connection),
  ];
  try {
    await events.waitUntilReady();
    const good = await enqueue(
      queue,
      build(Reminder, { to: 'ada@example.org', due: '2027-01-31', cents: 450 }),
    );
    const bad = await queue.add('remind', { to: 'ada@example.org', due: 'soon', cents: '450' });
    for (const job of [good, bad]) console.log(await job.waitUntilFinished(events).catch(messageOf));
  } finally {
    await Promise.all([worker.close(), events.close(), queue.close()]);
    connection.disconnect();
  }
});
