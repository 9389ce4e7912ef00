import { parse } from 'csv-parse/sync';
import { FileError, messageOf } from '../common/files';

export interface Row {
  /** As a spreadsheet shows it: from 1, with the headings and the empty rows counted. */
  readonly number: number;
  /** By heading, without the cells that are empty or `NA`. */
  readonly cells: Readonly<Record<string, string>>;
  /** Set if the cells cannot be matched with the headings. */
  readonly problem?: string;
}

const plain = (heading: string): string =>
  heading
    .trim()
    .toLowerCase()
    .replace(/[\s_]+/g, ' ');

/** The rows under the headings, which may have a title above them and may be separated by , ; | or tabs. */
export function rowsOf(text: string, required: readonly string[], others: readonly string[]): Row[] {
  const lines = text.split(/\r\n|\r|\n/);
  const score = (line: string): number =>
    required.filter((heading) => plain(line).includes(plain(heading))).length;
  const start = lines
    .slice(0, 50)
    .reduce((best, line, index) => (score(line) > score(lines[best] ?? '') ? index : best), 0);
  const count = (delimiter: string): number => lines[start]?.split(delimiter).length ?? 0;
  const delimiter = [',', ';', '\t', '|'].reduce((best, other) =>
    count(other) > count(best) ? other : best,
  );

  // The title is blanked and not cut, so that the parser's line numbers stay true.
  const records = parseCsv(lines.map((line, index) => (index < start ? '' : line)).join('\n'), delimiter);
  const headings = records[start]?.map(plain) ?? [];
  const missing = required.filter((heading) => !headings.includes(plain(heading)));
  if (missing.length)
    throw new FileError(`it has no column ${missing.map((heading) => `"${heading}"`).join(', ')}`);
  const places = [...required, ...others].map((heading) => {
    const index = headings.indexOf(plain(heading));
    if (index !== headings.lastIndexOf(plain(heading)))
      throw new FileError(`it has two columns "${heading}"`);
    return { heading, index };
  });
  const width = headings.findLastIndex(Boolean) + 1;

  return records.flatMap((record, index): Row[] => {
    if (index <= start || !record.some(Boolean)) return [];
    const cells: Record<string, string> = {};
    for (const place of places) {
      const cell = record[place.index];
      if (cell && !/^n\/?a$/i.test(cell)) cells[place.heading] = cell;
    }
    if (record.length >= width && !record.slice(headings.length).some(Boolean))
      return [{ number: index + 1, cells }];
    return [{ number: index + 1, cells: {}, problem: `expected ${width} cells, found ${record.length}` }];
  });
}

function parseCsv(text: string, delimiter: string): string[][] {
  try {
    const records = parse(text, { delimiter, relax_column_count: true, trim: delimiter !== '\t' });
    return records.map((record) => record.map((cell) => cell.trim()));
  } catch (error) {
    throw new FileError(`it is not valid CSV: ${messageOf(error)}`);
  }
}
