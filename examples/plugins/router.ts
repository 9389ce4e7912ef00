import { BuildError, listOf, objectOf, optional, pipe, registry, type Registry } from 'factory-registry';
import { z } from 'zod';
import { report } from '../common/command';
import { messageOf, readJson } from '../common/files';
import { Sink } from './sink';

export const Config = objectOf(
  { $schema: optional(String), sinks: pipe(z.array(z.unknown()).min(1), listOf(Sink)) },
  { exact: true },
);

/** Writes lines to the sinks of a configuration file. Each version of the configuration has a scope of its own. */
export class Router {
  private scope = registry.createScope();
  private sinks = new Set<Sink>();
  private writing: Promise<unknown> = Promise.resolve();
  private loading = Promise.resolve(false);
  private closed = false;

  constructor(private readonly file: string) {}

  /** Loads the file after any load that is under way. Resolves to whether the file was accepted. */
  load(): Promise<boolean> {
    return (this.loading = this.loading.then(() => !this.closed && this.replaceSinks()));
  }

  /** Writes to every sink. A sink that fails is reported, and gets no more lines until the next load. */
  async write(lines: readonly string[]): Promise<void> {
    const { sinks } = this;
    const writes = [...sinks].map((sink) =>
      sink.write(lines).catch((error: unknown) => {
        sinks.delete(sink);
        report(`${sink.name} failed, and gets no lines until a reload: ${messageOf(error)}`);
      }),
    );
    await (this.writing = Promise.all(writes));
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.loading;
    await dispose(this.scope);
  }

  private async replaceSinks(): Promise<boolean> {
    const [old, next] = [this.scope, registry.createScope()];
    try {
      this.sinks = new Set((await next.buildAsync(Config, readJson(this.file))).sinks);
    } catch (error) {
      // The failed build has already closed the sinks that it opened.
      await dispose(next);
      console.error(`${this.file}: ${error instanceof BuildError ? error.message : messageOf(error)}`);
      return false;
    }
    this.scope = next;
    // The old sinks may still be writing their last lines.
    await this.writing;
    await dispose(old);
    console.error(`Loaded ${this.file}. To reload it: kill -HUP ${process.pid}`);
    return true;
  }
}

async function dispose(scope: Registry): Promise<void> {
  await scope.dispose().catch((error: unknown) => {
    report(messageOf(error));
  });
}
