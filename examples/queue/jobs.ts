// The producer serializes a model with `toPlain`, and the worker builds the model again with its own services.
import { Queue, UnrecoverableError, Worker, type ConnectionOptions, type Job } from 'bullmq';
import { BuildError, model, registry, service, toPlain } from 'factory-registry';
import { injectable } from 'tsyringe';
import { z } from 'zod';

/** A stand-in for a mail client. Each job gets its own instance, which is disposed with the job's scope. */
@injectable()
export class Mailer {
  send(to: string, text: string): Promise<string> {
    return Promise.resolve(`To ${to}: ${text}`);
  }

  /** A real client would close its connection here. */
  dispose(): Promise<void> {
    return Promise.resolve();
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
  const scope = registry.createScope();
  try {
    const reminder = await scope.buildAsync(Reminder, job.data).catch((error: unknown) => {
      // Invalid job data would fail on every retry, so `UnrecoverableError` tells BullMQ not to retry. Any other
      // failure may be temporary, and is rethrown so that BullMQ does retry the job.
      throw error instanceof BuildError && error.isInputError ? new UnrecoverableError(error.message) : error;
    });
    return await reminder.send();
  } finally {
    // Only log a failure to dispose. If that error were thrown, as it would be with `await using`, BullMQ would retry
    // the job and send the mail again.
    await scope.dispose().catch((error: unknown) => {
      console.error(`Cannot dispose the scope of job ${String(job.id)}:`, error);
    });
  }
}
