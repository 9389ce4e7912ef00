import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { checkerOf } from '../support/json-schema';
import { read } from '../support/pages';
import { outputOf } from '../support/programs';
import { ROUTER, routerTools } from './plugins-support';

const { folder, contentOf, listen, freePort, sender, launch, start } = routerTools();
const SAMPLE = read('examples/plugins/sample.yaml');
const SMALLEST = 'sources:\n  stdin: { to: [console] }\nsinks:\n  console:\n';
const like = (...lines) => lines.map((line) => (line instanceof RegExp ? expect.stringMatching(line) : line));

test('the YAML sample routes standard input and TCP through its filters', async () => {
  const port = await freePort();
  const router = await start(SAMPLE.replace('5140', port));
  router.child.stdin.end('typed password=a\n');
  expect(await router.printed()).toEqual(['typed password=***']);
  expect(await sender(port).send('fine\nERROR password=b')).toBe(true);
  expect(await router.terminate()).toMatchObject({ status: 0, stdout: 'ERROR password=***\n' });
  expect(contentOf('router.log')).toBe('typed password=a\nfine\nERROR password=b\n');
  expect(contentOf('errors.log')).toBe('ERROR password=b\n');
});

test('--schema accepts the YAML sample, and refuses a misspelt plugin or setting', () => {
  const accepts = checkerOf(JSON.parse(outputOf('node', [...ROUTER, '--schema'])));
  expect([SAMPLE, SMALLEST].map((text) => accepts(parse(text)))).toEqual([true, true]);
  const typos = [
    ['  tcp:', '  tpc:'],
    ['grep/errors:', 'gerp/errors:'],
    ['file/all:', 'files/all:'],
    ['size:', 'sise:'],
    ['filters:', 'filter:'],
    ['5140', '0'],
    ['[file/all]', '[]'],
  ];
  expect(typos.filter((typo) => accepts(parse(SAMPLE.replace(...typo))))).toEqual([]);
  expect([{}, { sources: {} }].filter((config) => accepts(config))).toEqual([]);
});

test('--check opens no file, port or connection', async () => {
  const connections = [];
  const { port } = await listen((socket) => connections.push(socket));
  const config = `
    sources: { tcp: { port: ${port}, to: [file, tcp] } }
    sinks: { file: { path: unopened.log }, tcp: { host: 127.0.0.1, port: ${port} } }`;
  const result = await launch(config, { flags: ['--check'] }).ended();
  expect(result).toEqual({ status: 0, stdout: '', stderr: 'router.yaml is valid\n' });
  expect([connections, existsSync(join(folder, 'unopened.log'))]).toEqual([[], false]);
});

test.each([[['--check']], [[]]])(
  'with %j, every issue is printed with its position, and nothing is opened',
  async (flags) => {
    const config = `sinks:
  file/good: { path: unopened.log }
  fiel/a: { path: a.log }
  file/unused:
sources:
  tcp:
    prot: 1
    to: [file/good, file/god, grep/a]
filters:
  grep/a: { text: a, to: [grep/b] }
  grep/b: { text: 7, to: [grep/a] }
`;
    const { status, stderr } = await launch(config, { flags }).ended();
    expect(stderr.split('\n')).toEqual(
      like(
        /^router.yaml:3:3: at sinks\["fiel\/a"\]: .*Did you mean "file"/,
        /^router.yaml:4:3: at sinks\["file\/unused"\].path: /,
        /^router.yaml:6:3: at sources.tcp.port: /,
        /^router.yaml:7:5: at sources.tcp.prot: .*Did you mean "port"/,
        /^router.yaml:8:21: at sources.tcp.to\[1\]: .*Did you mean "file\/good"/,
        /^router.yaml:11:13: at filters\["grep\/b"\].text: /,
        /^router.yaml:11:27: at filters\["grep\/b"\].to\[0\]: .*grep\/a → grep\/b → grep\/a/,
        '',
      ),
    );
    expect([status, existsSync(join(folder, 'unopened.log'))]).toEqual([1, false]);
  },
);

test('anchors, merge keys, comments, CRLF and a byte order mark are ordinary, and an unused sink stays closed', async () => {
  const uses = Array.from({ length: 300 }, (_, index) => `  grep/${index}: *grep`);
  const config = [
    '\ufeff# A comment',
    'filters:',
    '  grep/yes: &grep { text: é, to: &out [console] } # Another',
    '  grep/no:',
    '    <<: *grep',
    '    invert: true',
    '    to: [file, file]',
    ...uses,
    'sources:',
    '  stdin: { to: [grep/299, grep/no] }',
    '  stdin/again: { to: [file/again] }',
    'sinks: { console:, file: { path: merged.log }, file/again: { path: again.log }, file/unused: { path: unused.log } }',
  ];
  const router = await start(config.join('\r\n'));
  router.child.stdin.end('café\ntea\n');
  expect(await router.ended()).toMatchObject({ status: 0, stdout: 'café\n' });
  expect(['merged.log', 'again.log'].map(contentOf)).toEqual(['tea\n', 'café\ntea\n']);
  expect(existsSync(join(folder, 'unused.log'))).toBe(false);
});

test('a faulty file is refused with the place and the cause, and the router goes on', async () => {
  const levels = (first, next) =>
    [
      `a0: &a0 ${first}`,
      ...Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} ${next(Array(9).fill(`*a${n}`))}`),
    ].join('\n');
  const tooMany = /^router.yaml:\d:\d+: with its aliases expanded, the file has over 200000 values$/;
  const cases = [
    [
      `${SMALLEST}  file: { path: a }\n  "console":\n`,
      'router.yaml:6:3: the key "console" is already on line 4',
    ],
    [`\ufeffsourcs: 1\r\n${SMALLEST}`, /^router.yaml:1:1: at sourcs: unknown field/],
    [`${SMALLEST}\tfile:`, /^router.yaml:5:1: Tabs are not allowed/],
    [`${SMALLEST}---\n${SMALLEST}`, 'router.yaml:5:1: a second document starts here. Keep only one'],
    [`${SMALLEST}  file: { path: !env LOG }`, /^router.yaml:5:17: .*!env/],
    [`${SMALLEST}  file: *log`, 'router.yaml:5:9: no anchor &log comes before this alias'],
    [`${SMALLEST}  file: &a { path: *a }`, 'router.yaml:5:20: the alias *a is inside its own anchor'],
    [`${SMALLEST}  file: { <<: a.log }`, 'router.yaml:5:11: expected a map, or a list of maps, after <<'],
    [
      `${SMALLEST}  file/a: &a\n    path: 7\n  file/b: { <<: *a }\n  file/c: { <<: *a, path: '' }`,
      /^router.yaml:6:5: at sinks\["file\/a"\].path: /,
      /^router.yaml:6:5: at sinks\["file\/b"\].path: /,
      /^router.yaml:8:21: at sinks\["file\/c"\].path: /,
    ],
    [levels('[]', (aliases) => `[${aliases}]`), tooMany],
    [levels('{ a: 1 }', (aliases) => `{ <<: [${aliases}] }`), tooMany],
    [
      `# ${'x'.repeat(2 ** 20)}`,
      'router.yaml: it has over 1048576 bytes, which is too large for a configuration',
    ],
    [`${SMALLEST}  ? ${'x'.repeat(100_000)}`, /^router.yaml:5:5: (?=.{0,2000}$)at sinks\.xxx/],
    ['sinks: { console: }', /^router.yaml:1:1: at sources: expected at least one source/],
    ['', 'router.yaml: the file is empty'],
    [`${SMALLEST}  __proto__: { a: 1 }`, /^router.yaml:5:3: at sinks.__proto__: /],
    [
      `${SMALLEST}  "a\\nLoaded \\e[2J\\x9b":`,
      /^router.yaml:5:3: at sinks\["a\\nLoaded \\u001b\[2J\\u009b"\]: \P{Cc}*$/u,
    ],
  ];
  const router = await start(SMALLEST);
  for (const [config, ...lines] of cases) {
    router.reload(config);
    expect(await router.logged(lines.length)).toEqual(like(...lines));
  }
  router.child.stdin.end('a\n');
  expect(await router.ended()).toEqual({ status: 0, stdout: 'a\n', stderr: 'console: 1 lines\n' });
});

test('JSON has positions too, in both forms, and a reload may change the form', async () => {
  const wired = JSON.stringify(parse(SMALLEST), undefined, '\t');
  const router = await start(wired, { name: 'router.json' });
  const cases = [
    [
      wired.replace('"console": null', '"consol": null,\n"console": {}'),
      /^router.json:10:3: at sinks.consol: /,
    ],
    [
      wired.replace('"console": null', '$&,\n$&'),
      'router.json:11:1: the key "console" is already on line 10',
    ],
    ['{\n  "sinks": [', 'router.json: it is not valid JSON', /^router.json:2:13: /],
    ['{\n  // A comment\n  "sinks": [] }', 'router.json: it is not valid JSON', /^router.json:2:3: /],
    [
      '{ "sinks": [\n  { "type": "fax" }] }',
      'router.json: 1 problem',
      /^ {2}at sinks\[0\].type: .* \(router.json:2:5\)$/,
    ],
    ['{ "sinks": [{ "type": "fax", "type": "console" }] }', 'Loaded router.json'],
    [wired, 'Loaded router.json'],
  ];
  for (const [config, ...lines] of cases) {
    router.reload(config);
    expect(await router.logged(lines.length)).toEqual(like(...lines));
  }
  router.child.stdin.end('a\n');
  expect(await router.ended()).toEqual({ status: 0, stdout: 'a\n', stderr: 'console: 1 lines\n' });
});
