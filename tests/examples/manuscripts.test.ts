import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandOf } from '../support/examples';
import { root, run, scratch, script } from '../support/programs';

const { folder, write } = scratch();
const sample = readFileSync(join(root, 'examples/manuscripts/sample.xml'), 'utf8');
const declaring = (encoding) => sample.replace('UTF-8', encoding);
const manuscripts = commandOf('manuscripts');
const json = (...files) => {
  const result = manuscripts('--json', ...files);
  return { ...result, records: JSON.parse(result.stdout) };
};

const expected = [
  {
    id: '1001',
    shelfmark: 'Ms 12',
    exterior: {
      materials: ['Pergament'],
      dimensions: [{ heightCm: 31.5, widthCm: 22, inferred: false }],
      formats: [{ name: 'Folio', computed: true }],
      leaves: 148,
      scripts: ['Textualis'],
      languages: ['lateinisch'],
    },
  },
  {
    id: '1002',
    shelfmark: 'Ms 40–41',
    exterior: {
      materials: ['Papier', 'Pergament'],
      dimensions: [
        { heightCm: 21, widthCm: 14.5, inferred: false },
        { heightCm: 19, inferred: true },
      ],
      formats: [{ name: 'Quart', computed: false }],
      leaves: 96,
      scripts: ['Bastarda'],
      languages: ['deutsch', 'französisch'],
    },
  },
  { id: '1003', exterior: { materials: [], dimensions: [], formats: [], scripts: [], languages: [] } },
];

test('npm start prints a table of the sample', () => {
  const { status, stdout } = script('start');
  expect(stdout).toMatch(/^1001 +Ms 12 +Pergament +31\.5 × 22 +\[Folio\] +148 +Textualis +lateinisch$/m);
  expect(status).toBe(0);
});

test('--json prints one array and nothing else', () => {
  expect(json()).toMatchObject({ status: 0, stderr: '', records: expected });
});

test('however a file is saved, the result is the same', () => {
  const files = Object.entries({
    bom: `\ufeff${sample}`,
    'bom over a declaration': `\ufeff${declaring('ISO-8859-1')}`,
    utf16le: Buffer.from(`\ufeff${declaring('UTF-16')}`, 'utf16le'),
    utf16be: Buffer.from(`\ufeff${declaring('UTF-16')}`, 'utf16le').swap16(),
    'utf16 with no bom': Buffer.from(declaring('UTF-16LE'), 'utf16le'),
    'utf8 that says utf16': declaring('utf-16'),
    cp1252: Buffer.from(declaring('windows-1252').replace('–', '\x96'), 'latin1'),
    latin1: Buffer.from(declaring('ISO-8859-1').replace('–', '&#x2013;'), 'latin1'),
    crlf: sample.replaceAll('\n', '\r\n'),
    prefix: sample.replaceAll('h1', 'hida'),
    'no prefix': sample.replaceAll('h1:', '').replace(':h1', ''),
  }).map(([name, content]) => write(`${name}.xml`, content));
  const { status, stderr, records } = json(...files);
  expect([status, stderr]).toEqual([0, '']);
  expect(records).toEqual(files.flatMap(() => expected));
});

test("a path starts in the user's folder", () => {
  write('here.xml', sample);
  const { stdout } = run('npm', ['start', '--silent', '--prefix', root, '--', '--json', 'here.xml'], {
    cwd: folder,
  });
  expect(JSON.parse(stdout)).toEqual(expected);
});

test('a bad record is reported with its file, id and paths, and the others come out', () => {
  const broken = sample
    .replace('Value="14,5"', 'Value="1.450"')
    .replace('"96"', '"viele"')
    .replace('Value="1003"', 'Value=""');
  const file = write('bad.xml', broken);
  const { status, stderr, records } = json(file);
  expect([status, records]).toEqual([1, [expected[0]]]);
  expect(stderr).toContain(`${file}:30: record 1002`);
  expect(stderr).toMatch(/at exterior\.dimensions\[0\]: .*"1\.450" in field 5362norm is not a number/);
  expect(stderr).toMatch(/at exterior\.extent: .*"viele" in field 5706rech is not a whole number/);
  expect(stderr).toMatch(/record with no id/);
});

test('each unusable file gets one line that names the cause, and the good file is still read', () => {
  const cases = [
    [join(folder, 'absent.xml'), /no such file/],
    [folder, /a folder/],
    [write('empty.xml', ' \n'), /empty/],
    [write('cut.xml', sample.slice(0, sample.indexOf('</h1:Block>'))), /not well-formed XML, near line \d+/],
    [write('text.xml', 'id,shelfmark'), /not well-formed XML/],
    [write('other.xml', '<TEI><text/></TEI>'), /not HiDA.*found <TEI>/],
    [write('undeclared.xml', Buffer.from(sample, 'latin1')), /not valid UTF-8\. Declare its encoding/],
    [write('odd.xml', declaring('klingon')), /the encoding klingon is unknown/],
  ];
  const { status, stderr, records } = json(...cases.map(([file]) => file), write('good.xml', sample));
  expect([status, records]).toEqual([1, expected]);
  expect(
    stderr
      .trim()
      .split('\n')
      .map((line) => [line.split(': ')[0], line]),
  ).toEqual(cases.map(([file, cause]) => [file, expect.stringMatching(cause)]));
});
