// npm run bench [-- WORKLOAD...]
import { execFileSync } from 'node:child_process';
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
const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8' });
const number = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

function compile(workload, [contender, source]) {
  const compilerOptions = {
    target: 'es2022',
    module: 'esnext',
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  const file = here(`generated/${workload}-${contender.replace(/\W+/g, '-')}.js`);
  writeFileSync(file, ts.transpileModule(source, { compilerOptions }).outputText);
  return { contender, file, times: [] };
}

function withBefore([contender, source]) {
  if (!BEFORE || !source.includes('../../dist/')) return [[contender, source]];
  const before = source.replaceAll('../../dist/', `${pathToFileURL(BEFORE).href}/`);
  return [
    [contender, source],
    [`${contender}, before`, before],
  ];
}

function report(name) {
  const { title, contenders } = workloads[name];
  const rows = Object.entries(contenders)
    .filter(([contender], index) => !index || ONLY.test(contender))
    .flatMap(withBefore)
    .map((contender) => compile(name, contender));
  // The contenders take turns, so that a slow spell of the machine falls on all.
  for (let round = 0; round < PROCESSES; round++) {
    for (const { file, times } of rows) times.push(Number(node(here('measure.js'), name, file)));
  }
  for (const row of rows) [row.best] = row.times.sort((a, b) => a - b);
  const [yardstick] = rows;

  console.log(`\n| ${title} | ns | median | × ${yardstick.contender} |\n| --- | --: | --: | --: |`);
  for (const { contender, best, times } of rows) {
    console.log(
      `| ${contender} | ${number(best)} | ${number(times[PROCESSES >> 1])} | ${(best / yardstick.best).toFixed(2)} |`,
    );
  }
}

const known = [...Object.keys(workloads), 'heap'];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = chosen.find((name) => !known.includes(name));
if (unknown) throw new Error(`No workload is named ${unknown}. There are: ${known.join(', ')}`);

mkdirSync(here('generated'), { recursive: true });
console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}; the fastest of ${PROCESSES} processes`,
);
for (const name of chosen) {
  if (name === 'heap') process.stdout.write(node('--expose-gc', here('heap.js')));
  else report(name);
}
