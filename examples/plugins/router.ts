import { registry } from 'factory-registry';
import { EventEmitter, once } from 'node:events';
import { Config } from './config/config';
import { ConfigFile } from './config/config-file';
import { isSinkList } from './config/sink-list';
import { log, logFailure } from './log';
import { Pipeline } from './pipeline';

/** Checks a configuration without opening anything, and prints its issues. Resolves to whether it has none. */
export async function check(file: ConfigFile): Promise<boolean> {
  try {
    await registry.validateInput(Config, file.input);
    return true;
  } catch (error) {
    file.explain(error);
    return false;
  }
}

/** Keeps one pipeline running, and replaces the pipeline on a reload. */
export class Router {
  private pipeline: Pipeline | undefined;
  private hasInputEnded = false;
  private isReloadDue = false;
  private readonly stopping = new AbortController();
  private readonly events = new EventEmitter();

  /** @param timeout How long a restart may take to open, and each component to close, in milliseconds. */
  constructor(
    private readonly fileName: string,
    private readonly timeout: number,
  ) {}

  /** Resolves on `stop`, at the end of the input, or when no pipeline can run. Disposing the registry closes the rest. */
  async run(): Promise<void> {
    const file = ConfigFile.read(this.fileName);
    if (file) await this.switchTo(file);
    // This loop is the only place that changes the pipeline, so reloads never overlap each other or the shutdown.
    while (this.pipeline && !this.hasInputEnded && !this.stopping.signal.aborted) {
      if (this.isReloadDue) await this.load(this.pipeline);
      else await once(this.events, 'change');
    }
    if (!this.pipeline) process.exitCode = 1;
  }

  /** Asks for a reload. All the requests that come during a reload lead to one more. */
  reload(): void {
    this.isReloadDue = true;
    this.events.emit('change');
  }

  stop(): void {
    this.stopping.abort(new Error('the router was stopped'));
    this.events.emit('change');
  }

  private async load(old: Pipeline): Promise<void> {
    this.isReloadDue = false;
    const file = ConfigFile.read(this.fileName);
    if (!file) return;
    if (isSinkList(file.input)) await this.switchTo(file);
    else if (await check(file)) await this.restart(old, file);
  }

  /** Opens the new pipeline while any old one still runs. That works only if the two need no port in common. */
  private async switchTo(file: ConfigFile): Promise<void> {
    const next = await this.open(file, this.stopping.signal);
    if (!next) return;
    await this.pipeline?.close();
    this.use(next, `Loaded ${file.name}`);
  }

  /**
   * Closes the old pipeline first, which frees its ports, and opens it again if the new one fails. `stop` does not abort
   * these steps, because the lines that wait on standard input need a pipeline.
   */
  private async restart(old: Pipeline, file: ConfigFile): Promise<void> {
    await old.close();
    this.pipeline = undefined;
    const next = await this.open(file, AbortSignal.timeout(this.timeout));
    const running = next ?? (await this.open(old.file, AbortSignal.timeout(this.timeout)));
    if (running)
      this.use(running, next ? `Loaded ${file.name}` : `Went back to the previous version of ${file.name}`);
    else logFailure(`The previous version of ${file.name} failed too, so the router ends`);
  }

  private async open(file: ConfigFile, signal: AbortSignal): Promise<Pipeline | undefined> {
    const pipeline = new Pipeline(file, this.timeout);
    return (await pipeline.open(signal)) ? pipeline : undefined;
  }

  private use(pipeline: Pipeline, news: string): void {
    this.pipeline = pipeline;
    this.hasInputEnded = false;
    pipeline.run(() => {
      if (this.pipeline === pipeline) this.hasInputEnded = true;
      this.events.emit('change');
    });
    log(`${news}. To reload it: kill -HUP ${process.pid}`);
  }
}
