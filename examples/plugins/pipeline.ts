import { registry, type BuildContext } from 'factory-registry';
import { messageOf } from '../common/files';
import { Config } from './config/config';
import type { ConfigFile } from './config/config-file';
import { isSinkList } from './config/sink-list';
import { logFailure } from './log';
import type { Source } from './source';

/** The token of the one service of a pipeline's scope. Its value is the list of sources. */
const PIPELINE = 'pipeline';

/** The sources, filters and sinks of one version of the configuration. Its scope owns them, and closes them in order. */
export class Pipeline {
  private readonly scope = registry.createScope();

  /** @param timeout The limit of each wait in `close`, in milliseconds. */
  constructor(
    readonly file: ConfigFile,
    private readonly timeout: number,
  ) {}

  /** Opens the files, connections and ports. If one fails, it closes the others, prints why and resolves to false. */
  async open(signal: AbortSignal): Promise<boolean> {
    const { input } = this.file;
    try {
      await this.scope
        .provide<Source[]>(PIPELINE, {
          from: isSinkList(input) ? buildUnchecked : Config,
          stop: (sources) => Promise.all(sources.map(async (source) => source.stop?.())),
        })
        .start(input, { signal });
      return true;
    } catch (error) {
      await this.close();
      this.file.explain(error);
      return false;
    }
  }

  /** Lets the lines flow. Calls `onEnd` once every source has come to the end of its input. */
  run(onEnd: () => void): void {
    const sources = this.scope.container.resolve<Source[]>(PIPELINE);
    let running = sources.length;
    for (const source of sources)
      source.run(() => {
        if (--running === 0) onEnd();
      });
  }

  async close(): Promise<void> {
    await this.scope.dispose({ timeout: this.timeout }).catch((error: unknown) => {
      logFailure(messageOf(error));
    });
  }
}

/** `start` checks no input of a function. So one run lists the typos in a list of sinks, and the sinks that fail to open. */
function buildUnchecked(input: unknown, context: BuildContext): Promise<Source[]> {
  return context.buildAsync(Config, input);
}
