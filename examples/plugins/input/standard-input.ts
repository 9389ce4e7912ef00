import { provide } from 'factory-registry';
import { EventEmitter, once } from 'node:events';
import { log, logFailure } from '../log';
import { allOf, type Target } from '../target';
import { LineReader, type Limits } from './line-reader';

/** Reads standard input. It outlives each configuration, so a reload neither loses a line nor splits one. */
@provide()
export class StandardInput {
  private reader: LineReader | undefined;
  private readonly targets = new Set<Target>();
  private readonly events = new EventEmitter();
  private writing = Promise.resolve();
  private isStopping = false;

  /** Sends the lines to the target from now on. Resolves at the end of the input. */
  attach(target: Target, limits: Limits): Promise<void> {
    this.reader ??= new LineReader(
      process.stdin,
      { write: (lines) => this.write(lines) },
      limits,
      (problem, hasDroppedLine) => {
        (hasDroppedLine ? logFailure : log)(`stdin: ${problem}`);
      },
    );
    this.reader.limits = limits;
    this.targets.add(target);
    this.events.emit('change');
    return this.reader.done;
  }

  /** Holds the lines back until the next `attach`, and resolves once the target has its last lines. */
  async detach(target: Target): Promise<void> {
    if (!this.targets.has(target)) return;
    // The other targets belong to the same configuration. They all end at the same line.
    this.targets.clear();
    await this.writing;
  }

  /** The registry calls this method when the process ends, before it closes any filter or sink. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.events.emit('change');
    if (!this.targets.size) this.reader?.cutOff('no source reads it');
    await this.reader?.finish();
  }

  private async write(lines: readonly string[]): Promise<void> {
    if (!this.targets.size && !this.isStopping) await once(this.events, 'change');
    if (this.targets.size) await (this.writing = allOf(this.targets).write(lines));
    else logFailure(`stdin: dropped ${lines.length} lines, because no source reads it`);
  }
}
