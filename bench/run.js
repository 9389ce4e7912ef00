// npm run bench [-- WORKLOAD...]
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath, pathToFileURL } from 'node:url';
import ts from 'typescript';
import { workloads } from './workloads/index.js';

const PROCESSES = Number(process.env.BENCH_PROCESSES ?? 7);
/** Which contenders run beside the yardstick. */
const ONLY = new RegExp(process.env.BENCH_ONLY ?? '');
/** The `dist` folder of another build of this library. It runs in turn with this one. */
const BEFORE = process.env.BENCH_BEFORE;
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const number = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });
/** What could not be measured. It is printed after the table, so that the table stays whole. */
const notes = [];

function compile(workload, { contender, source, isBefore }) {
  const compilerOptions = {
    target: 'es2022',
    module: 'esnext',
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  const file = here(`generated/${workload}-${contender.replace(/\W+/g, '-')}.js`);
  writeFileSync(file, ts.transpileModule(source, { compilerOptions }).outputText);
  return { contender, isBefore, file, times: [] };
}

function withBefore([contender, source]) {
  if (!BEFORE || !source.includes('../../dist/')) return [{ contender, source }];
  const before = source.replaceAll('../../dist/', `${pathToFileURL(BEFORE).href}/`);
  return [
    { contender, source },
    { contender: `${contender}, before`, source: before, isBefore: true },
  ];
}

function medianOf(times) {
  const sorted = times.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Adds one process's time to the row. Returns whether the contender ran and made the right products. */
function measure(name, { contender, isBefore, file, times }) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [here('measure.js'), name, file], {
    encoding: 'utf8',
  });
  if (status === 0) {
    times.push(Number(stdout));
  } else if (isBefore) {
    notes.push(`Skipped in \`${name}\`: ${contender}. ${/^\w*Error.*/m.exec(stderr)?.[0] ?? ''}`);
  } else {
    notes.push(`Failed in \`${name}\`: ${contender}.\n${stderr}`);
    process.exitCode = 1;
  }
  return status === 0;
}

/** Returns the results of a workload's contenders. A ratio is of medians, and compares with the yardstick. */
function run(name) {
  const all = Object.entries(workloads[name].contenders)
    .filter(([contender], index) => !index || ONLY.test(contender))
    .flatMap(withBefore)
    .map((contender) => compile(name, contender));
  let rows = all;
  // The contenders take turns, so that a slow spell of the machine falls on all.
  for (let round = 0; round < PROCESSES; round++) rows = rows.filter((row) => measure(name, row));
  return rows.map(({ contender, times }) => {
    const median = medianOf(times);
    const before = rows.find((row) => row.contender === `${contender}, before`);
    const ratioToBefore = before && median / medianOf(before.times);
    return { contender, median, ratio: median / medianOf(all[0].times), ratioToBefore, times };
  });
}

const printRow = (cells) => console.log(`| ${cells.slice(0, BEFORE ? 6 : 5).join(' | ')} |`);

function print(name, results) {
  const fastestFirst = results.toSorted((a, b) => a.median - b.median);
  for (const [index, { contender, median, ratio, ratioToBefore, times }] of fastestFirst.entries()) {
    printRow([
      index ? '' : `\`${name}\``,
      contender.replace(/^factory-registry/, '**ours**'),
      number(median),
      `${number(Math.min(...times))}–${number(Math.max(...times))}`,
      ratio.toFixed(2),
      ratioToBefore?.toFixed(2) ?? '',
    ]);
  }
}

const known = [...Object.keys(workloads), 'heap'];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = chosen.find((name) => !known.includes(name));
if (unknown) throw new Error(`No workload is named ${unknown}. There are: ${known.join(', ')}`);

mkdirSync(here('generated'), { recursive: true });
const machine = `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`;
const raw = { machine, processes: PROCESSES, unit: 'ns', workloads: {} };
const save = () => writeFileSync(here('generated/results.json'), JSON.stringify(raw, null, 2));
const timed = chosen.filter((name) => name !== 'heap');
if (timed.length) {
  console.log(`${machine}; the median and the range of ${PROCESSES} processes\n`);
  printRow(['Workload', 'Contender', 'Median, ns', 'Range', 'Ratio', 'To before']);
  printRow(['---', '---', '--:', '--:', '--:', '--:']);
}
for (const name of timed) {
  const results = run(name);
  print(name, results);
  raw.workloads[name] = { title: workloads[name].title, results };
  save();
}
for (const note of notes) console.log(`\n${note}`);
if (chosen.includes('heap')) {
  raw.heap = execFileSync(process.execPath, ['--expose-gc', here('heap.js')], { encoding: 'utf8' });
  process.stdout.write(raw.heap);
  save();
}
