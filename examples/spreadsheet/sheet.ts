import { parse } from 'csv-parse/sync';
import { FileError, messageOf } from '../common/files';

export interface Row {
  /** As a spreadsheet shows it: from 1, with the headings and the empty rows counted. */
  readonly number: number;
  /** By heading, without the cells that are empty or `NA`. */
  readonly cells: Readonly<Record<string, string>>;
  /** Set if the cells cannot be matched with the headings. */
  readonly problem?: string;
  /** Whether it begins with "Total" or "Sum", and so is no record. */
  readonly isTotal?: boolean;
}

/** Headings match by their letters and digits, so `Body.Mass..g.` and `body_mass_g` are one. */
const plain = (heading: string): string => heading.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '');

/** The rows under the headings, which may have a title above them and may be separated by , ; | or tabs. */
export function rowsOf(text: string, required: readonly string[], others: readonly string[]): Row[] {
  const lines = text.split(/\r\n|\r|\n/);
  const { start, delimiter } = findHeadings(lines, [...required, ...others].map(plain));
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
    if (/^(grand)?(totals?|sum)$/.test(plain(record.find(Boolean) ?? '')))
      return [{ number: index + 1, cells: {}, isTotal: true }];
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

/** The line and the separator that give the most known headings. A quoted heading may go on in the next line. */
function findHeadings(
  lines: readonly string[],
  known: readonly string[],
): { start: number; delimiter: string } {
  let best = { start: 0, delimiter: ',', count: 0 };
  for (let start = 0; start < Math.min(lines.length, 50); start++) {
    const text = lines.slice(start, start + 50).join('\n');
    for (const delimiter of [',', ';', '\t', '|']) {
      const count = firstRecord(text, delimiter).filter((cell) => known.includes(plain(cell))).length;
      if (count > best.count) best = { start, delimiter, count };
    }
  }
  return best;
}

function firstRecord(text: string, delimiter: string): string[] {
  try {
    return parse(text, { delimiter, to: 1, relax_quotes: true, trim: delimiter !== '\t' })[0] ?? [];
  } catch {
    return [];
  }
}

function parseCsv(text: string, delimiter: string): string[][] {
  try {
    const records = parse(text, { delimiter, relax_column_count: true, trim: delimiter !== '\t' });
    return records.map((record) => record.map((cell) => cell.trim()));
  } catch (error) {
    throw new FileError(`it is not valid CSV: ${messageOf(error)}`);
  }
}
