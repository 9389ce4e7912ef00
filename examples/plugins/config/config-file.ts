import { BuildError } from 'factory-registry';
import { statSync } from 'node:fs';
import { LineCounter, type Document } from 'yaml';
import { FileError, messageOf, readText } from '../../common/files';
import { log } from '../log';
import { locate, pathText } from './locate';
import { isSinkList } from './sink-list';
import { jsonFault, parseYaml, repeatedKeys, type Fault } from './yaml';

const MAX_BYTES = 2 ** 20;
const MAX_FAULTS = 100;

/** One version of the configuration file. It keeps the positions, so it can explain an error after the file has changed. */
export class ConfigFile {
  private constructor(
    readonly name: string,
    readonly input: unknown,
    private readonly document: Document,
    private readonly lines: LineCounter,
  ) {}

  /** Reads a YAML or JSON file. If that fails, it prints why and returns `undefined`. */
  static read(name: string): ConfigFile | undefined {
    try {
      if ((statSync(name, { throwIfNoEntry: false })?.size ?? 0) > MAX_BYTES)
        throw new FileError(`it has over ${MAX_BYTES} bytes, which is too large for a configuration`);
      return ConfigFile.parse(name, readText(name, 'Save it as UTF-8'));
    } catch (error) {
      log(`${name}: ${messageOf(error)}`);
      return undefined;
    }
  }

  private static parse(name: string, text: string): ConfigFile | undefined {
    const lines = new LineCounter();
    // A lone CR is a line end in YAML and white space in JSON, but the parser takes it for neither.
    const { document, faults } = parseYaml(text.replace(/\r(?!\n)/g, '\n'), lines);
    const isJson = /\.json$/i.test(name);
    const notJson = isJson && jsonFault(text, faults[0]);
    if (notJson) log(`${name}: it is not valid JSON`);
    else if (!faults.length) {
      const input: unknown = document.toJS();
      // A list of sinks in JSON has no ids, and reads as by `JSON.parse`: of two equal keys, the last one counts.
      if (!isJson || !isSinkList(input)) faults.push(...repeatedKeys(document, lines).slice(0, MAX_FAULTS));
      if (!faults.length) return new ConfigFile(name, input, document, lines);
    }
    printFaults(name, lines, notJson ? [notJson] : faults);
    return undefined;
  }

  /** Prints each issue of a failed check or start, with its position and path. */
  explain(error: unknown): void {
    const { name, lines } = this;
    if (!(error instanceof BuildError)) {
      log(`${name}: ${messageOf(error)}`);
      return;
    }
    const faults = error.issues.map(({ path, message }) => ({
      offset: locate(this.document, path),
      message: path.length ? `at ${pathText(path)}: ${message}` : message,
    }));
    if (!isSinkList(this.input)) printFaults(name, lines, faults);
    else {
      log(`${name}: ${faults.length} problem${faults.length > 1 ? 's' : ''}`);
      for (const { offset, message } of faults) log(`  ${message} (${position(name, lines, offset)})`);
    }
  }
}

function printFaults(name: string, lines: LineCounter, faults: readonly Fault[]): void {
  for (const { offset, message } of faults.toSorted((a, b) => a.offset - b.offset).slice(0, MAX_FAULTS))
    log(`${position(name, lines, offset)}: ${message}`);
  if (faults.length >= MAX_FAULTS) log(`${name}: stopped at ${MAX_FAULTS} problems, so there may be more`);
}

function position(name: string, lines: LineCounter, offset: number): string {
  const { line, col } = lines.linePos(offset);
  return `${name}:${line}:${col}`;
}
