import { registry } from 'factory-registry';
import { report } from './command';
import { messageOf } from './files';

/** Stops and closes the provided services, and reports any failure. The process then ends by itself. */
export function shutDown(): Promise<void> {
  return registry.dispose({ timeout: 10_000 }).catch((error: unknown) => {
    report(messageOf(error));
  });
}

/** Call this function before `registry.start`, so that a signal also closes a program that is still starting. */
export function shutDownOnSignal(): void {
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void shutDown());
}
