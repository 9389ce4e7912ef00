import { parse } from 'csv-parse/sync';
import { FileError, messageOf } from '../common/files';

export interface Row {
  /** The row number as a spreadsheet shows it: starting at 1, and counting the headings and empty rows. */
  readonly number: number;
  /** The text of each cell by heading. Cells that are empty or `NA` are omitted. */
  readonly cells: Readonly<Record<string, string>>;
  /** An error message, if the number of cells does not match the headings. */
  readonly problem?: string;
  /** Whether the row starts with "Total" or "Sum", and so is not a record. */
  readonly isTotal?: boolean;
}

/** Reduces a heading to lower-case letters and digits, so that `Body.Mass..g.` matches `body_mass_g`. */
const normalize = (heading: string): string => heading.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '');

/** Returns the rows below the headings. A title may precede the headings. The delimiter is `,`, `;`, `|` or a tab. */
export function rowsOf(text: string, required: readonly string[], others: readonly string[]): Row[] {
  const lines = text.split(/\r\n|\r|\n/);
  const { start, delimiter } = findHeadings(lines, [...required, ...others].map(normalize));
  // The title lines are emptied rather than removed, so that the parser's line numbers match the file.
  const records = parseCsv(lines.map((line, index) => (index < start ? '' : line)).join('\n'), delimiter);
  const headings = records[start]?.map(normalize) ?? [];
  const missing = required.filter((heading) => !headings.includes(normalize(heading)));
  if (missing.length)
    throw new FileError(`it has no column ${missing.map((heading) => `"${heading}"`).join(', ')}`);
  const places = [...required, ...others].map((heading) => {
    const index = headings.indexOf(normalize(heading));
    if (index !== headings.lastIndexOf(normalize(heading)))
      throw new FileError(`it has two columns "${heading}"`);
    return { heading, index };
  });
  const width = headings.findLastIndex(Boolean) + 1;

  return records.flatMap((record, index): Row[] => {
    if (index <= start || !record.some(Boolean)) return [];
    if (/^(grand)?(totals?|sum)$/.test(normalize(record.find(Boolean) ?? '')))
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

/**
 * Finds the row of headings. Tries each of the first 50 lines with each delimiter, and returns the pair that yields the
 * most `known` headings. Each try includes the following lines, because a quoted heading may span several lines.
 */
function findHeadings(
  lines: readonly string[],
  known: readonly string[],
): { start: number; delimiter: string } {
  let best = { start: 0, delimiter: ',', count: 0 };
  for (let start = 0; start < Math.min(lines.length, 50); start++) {
    const text = lines.slice(start, start + 50).join('\n');
    for (const delimiter of [',', ';', '\t', '|']) {
      const count = firstRecord(text, delimiter).filter((cell) => known.includes(normalize(cell))).length;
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
