// The connection, the queue and the worker. Both of the others need the connection, so it opens first and closes last.
import { QueueEvents, type Job, type Queue, type Worker } from 'bullmq';
import { objectOf, provide, registry } from 'factory-registry';
import { Redis } from 'ioredis';
import { once } from 'node:events';
import { inject } from 'tsyringe';
import { openQueue, startWorker } from './jobs';

async function connect({ url }: { url: string }): Promise<Redis> {
  // A server that cannot be reached fails the start. A connection that is lost later is tried again each second.
  let hasConnected = false;
  const redis = new Redis(url, {
    maxRetriesPerRequest: null,
    retryStrategy: () => (hasConnected ? 1000 : null),
  });
  // The URL may hold a password, so the message does not quote the URL.
  await once(redis, 'ready').catch((cause: unknown) => {
    redis.disconnect();
    throw new Error('Cannot connect to that Redis server', { cause });
  });
  hasConnected = true;
  return redis;
}

registry.register(Redis, connect, { schema: objectOf({ url: String }) }).provide(Redis, {
  from: Redis,
  dispose: (redis) => {
    redis.disconnect();
  },
});

/** The producer's side: adds jobs, and learns their results. */
@provide()
export class ReminderQueue {
  readonly queue: Queue;
  private readonly events: QueueEvents;

  constructor(@inject(Redis) connection: Redis) {
    this.queue = openQueue(connection);
    this.events = new QueueEvents(this.queue.name, { connection });
  }

  async start(): Promise<void> {
    await this.events.waitUntilReady();
  }

  resultOf(job: Job): Promise<unknown> {
    return job.waitUntilFinished(this.events);
  }

  async dispose(): Promise<void> {
    await Promise.all([this.events.close(), this.queue.close()]);
  }
}

@provide()
export class ReminderWorker {
  private readonly worker: Worker;

  constructor(@inject(Redis) connection: Redis) {
    this.worker = startWorker(connection);
  }

  async start(): Promise<void> {
    await this.worker.waitUntilReady();
  }

  /** Takes no more jobs, and waits for the current job. The registry is still open, so that job keeps its scope. */
  stop(): Promise<void> {
    return this.worker.close();
  }

  /** Closes a worker whose `start` failed. After `stop`, this method has nothing left to do. */
  dispose(): Promise<void> {
    return this.worker.close();
  }
}
