// Products travel between machines as `toPlain` data, and are built again with the services of the other side.
import { Queue, UnrecoverableError, Worker, type ConnectionOptions, type Job } from 'bullmq';
import { BuildError, model, registry, service, toPlain } from 'factory-registry';
import { injectable } from 'tsyringe';
import { z } from 'zod';

/** Stands where a mail client would. Each job has its own. */
@injectable()
export class Mailer {
  send(to: string, text: string): Promise<string> {
    return Promise.resolve(`To ${to}: ${text}`);
  }
}

export class Reminder extends model({ to: z.email(), due: Date, cents: BigInt, mailer: service(Mailer) }) {
  send(): Promise<string> {
    return this.mailer.send(
      this.to,
      `${this.cents.toString()} cents are due in ${this.due.getUTCFullYear()}`,
    );
  }
}

const NAME = 'reminders';

export function openQueue(connection: ConnectionOptions): Queue {
  return new Queue(NAME, { connection, defaultJobOptions: { attempts: 3 } });
}

export function enqueue(queue: Queue, reminder: Reminder): Promise<Job> {
  return queue.add('remind', toPlain(Reminder, reminder));
}

export function startWorker(connection: ConnectionOptions): Worker {
  return new Worker(NAME, work, { connection });
}

async function work(job: Job<unknown>): Promise<string> {
  await using scope = registry.createScope();
  const reminder = await scope.buildAsync(Reminder, job.data).catch((error: unknown) => {
    // The same data would fail again. Any other fault may pass, so BullMQ retries that.
    throw error instanceof BuildError && error.isInputError ? new UnrecoverableError(error.message) : error;
  });
  return await reminder.send();
}
