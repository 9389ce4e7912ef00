import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandOf } from '../support/examples';
import { root, scratch, script } from '../support/programs';

const { write } = scratch();
const sample = readFileSync(join(root, 'examples/spreadsheet/sample.csv'), 'utf8');
const spreadsheet = commandOf('spreadsheet');
const sheetOf = (...rows) =>
  write('sheet.csv', ['Species;Date Egg;Body Mass (g);Culmen Length (mm)', ...rows].join('\n'));
const linesOf = (text) => text.trim().split('\n');

test('sums up the sample', () => {
  expect(script('example:spreadsheet')).toEqual({
    status: 0,
    stderr: '',
    stdout: '5 rows, 4 masses, 16,450 g\nEggs from 2021-11-09 to 2021-12-02\n',
  });
});

test('however the sheet is saved, the values are the same', () => {
  const semicolons = sample.replaceAll(',', ';');
  const files = [
    sample,
    `\ufeff${sample}`,
    semicolons,
    semicolons.replace(/(\d)\.(\d)/g, '$1,$2').replace(/(\d{4})-(\d\d)-(\d\d)/g, '$3.$2.$1'),
    sample.replace(/(\d{4})-(\d\d)-(\d\d)/g, '$2/$3/$1'),
    sample.replaceAll('\n', '\r\n'),
    sample.replaceAll('\n', '\n\n,,,,,,,\n'),
    `sep=;\nA "title", with a comma\n\n${semicolons}`,
    Buffer.from(`\ufeff${sample.replaceAll(',', '\t')}`, 'utf16le'),
  ].map((content, index) => write(`${index}.csv`, content));
  const { stdout, stderr } = spreadsheet('--json', ...files);
  const [first, ...others] = linesOf(stdout).map((line) => JSON.parse(line));
  expect(stderr).toBe('');
  expect(first[0]).toEqual({
    species: 'Adélie',
    eggDate: '2021-11-09T00:00:00.000Z',
    massG: 3650,
    sample: 1,
    culmenLengthMm: 38.4,
    flipperLengthMm: 184,
  });
  expect(others).toEqual(Array(files.length - 1).fill(first));
});

test('every bad cell is reported with its row and column, and the good rows count', () => {
  const file = sheetOf(
    'A;2021-02-30;heavy;0x10',
    '',
    ';2021-01-01;1;1',
    'A;1/2/21;1;1',
    'A;2021-01-01',
    'A;2021-01-01;7;1',
  );
  const { status, stdout, stderr } = spreadsheet(file);
  expect(linesOf(stderr.replaceAll(`${file}: `, ''))).toEqual([
    'row 2, column "Date Egg": "2021-02-30" is not a date such as 2024-02-29',
    'row 2, column "Body Mass (g)": "heavy" is not a number',
    'row 2, column "Culmen Length (mm)": "0x10" is not a number',
    'row 4, column "Species": the cell has no value',
    'row 5, column "Date Egg": "1/2/21" is not a date such as 2024-02-29',
    'row 6: expected 4 cells, found 2',
  ]);
  expect([status, linesOf(stdout)[0]]).toEqual([1, '1 rows, 1 masses, 7 g']);
});

test('what is ambiguous is refused until an option or its own column settles it', () => {
  const row = 'A;01/02/2021;3.750;39.1';
  const { stderr } = spreadsheet(sheetOf(row));
  expect(stderr).toContain('"01/02/2021" is ambiguous. Give --dates dmy or --dates mdy');
  expect(stderr).toContain('"3.750" is ambiguous. Give --decimal point or --decimal comma');
  const settled = [{ eggDate: '2021-02-01T00:00:00.000Z', massG: 3750 }, {}];
  expect(JSON.parse(spreadsheet('--json', sheetOf(row, 'A;13/02/2021;3.750,5;1')).stdout)).toMatchObject(
    settled,
  );
  const options = ['--json', '--dates', 'dmy', '--decimal', 'comma'];
  expect(JSON.parse(spreadsheet(...options, sheetOf('A;01/02/2021;3.750;1', 'A;;;')).stdout)).toMatchObject(
    settled,
  );
});

test('a code page must be named', () => {
  const file = write('legacy.csv', Buffer.from(sample, 'latin1'));
  expect(spreadsheet(file).stderr).toMatch(/not valid utf-8.*--encoding/);
  expect(JSON.parse(spreadsheet('--json', '--encoding', 'windows-1252', file).stdout)[0].species).toBe(
    'Adélie',
  );
});

test('a sheet that cannot be read says why', () => {
  const files = [sample.replace('Body Mass', 'Mass'), sample.replace('Island', 'Species'), `${sample}"open`];
  const { stderr } = spreadsheet(...files.map((content, index) => write(`${index}.csv`, content)));
  expect(linesOf(stderr)).toEqual(
    ['no column "Body Mass (g)"', 'two columns "Species"', 'not valid CSV: Quote Not Closed'].map((cause) =>
      expect.stringContaining(cause),
    ),
  );
});

test('headings match by their letters and digits, may hold a line break, and need no egg date', () => {
  const files = [
    'species,Body.Mass..g.,Flipper Length(mm)',
    '"species";body_mass_g;flipper_length_mm',
    'A title\n"Species","Body Mass\n(g)","Flipper\r\nLength (mm)"',
  ].map((headings, index) =>
    write(`${index}.csv`, `${headings}\n${['A', 3750, 181].join(index === 1 ? ';' : ',')}`),
  );
  const { stdout, stderr } = spreadsheet('--json', ...files);
  expect([stderr, ...linesOf(stdout)]).toEqual([
    '',
    ...Array(3).fill('[{"species":"A","massG":3750,"flipperLengthMm":181}]'),
  ]);
});

test('a year of two digits is read once the order is given', () => {
  expect(spreadsheet('--dates', 'mdy', sheetOf('A;11/16/07;1;1', 'A;1/2/98;1;1')).stdout).toContain(
    'from 1998-01-02 to 2007-11-16',
  );
});

test('a row of totals is left out, with a note', () => {
  expect(
    spreadsheet(write('total.csv', 'Species,Date Egg,Body Mass (g)\nA,,3000\nB,,4000\nTotal,,7000\n')),
  ).toEqual({
    status: 0,
    stdout: '2 rows, 2 masses, 7,000 g\n',
    stderr: expect.stringContaining('row 4 is a total, and is left out'),
  });
});
