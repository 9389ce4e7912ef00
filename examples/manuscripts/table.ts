import type { Dimensions, Manuscript } from './model';

const HEADINGS = ['Id', 'Shelfmark', 'Materials', 'Size (cm)', 'Formats', 'Leaves', 'Scripts', 'Languages'];

export function tableOf(manuscripts: readonly Manuscript[]): string {
  const rows = [HEADINGS, ...manuscripts.map(cellsOf)];
  const widths = HEADINGS.map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  rows.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const lines = rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
  const count = `${manuscripts.length} manuscript${manuscripts.length === 1 ? '' : 's'}`;
  return `${lines.join('\n')}\n\n${count}. [ ] marks what was inferred or computed.`;
}

function cellsOf({ id, shelfmark, exterior: { parts } }: Manuscript): string[] {
  return [
    id,
    shelfmark,
    parts.materials.join(', '),
    parts.dimensions.map(sizeOf).join(', '),
    parts.formats.map(({ name, computed }) => (computed ? `[${name}]` : name)).join(', '),
    parts.extent.leaves?.toString(),
    parts.scripts.join(', '),
    parts.languages.join(', '),
  ].map((cell) => (cell ? cell.replace(/\p{Cc}/gu, ' ') : '-'));
}

function sizeOf({ heightCm, widthCm, inferred }: Dimensions): string {
  const size = `${heightCm ?? '?'} × ${widthCm ?? '?'}`;
  return inferred ? `[${size}]` : size;
}
