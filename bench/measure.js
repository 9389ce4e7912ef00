// Times one contender in this process, checks its products, and prints its nanoseconds per call.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { workloads } from './workloads/index.js';

const MAX_SAMPLES = 20;
/** A slow contender takes fewer samples, so that its process ends soon after this time. */
const SAMPLING_MS = 600;
const MIN_SAMPLES = 3;

const [name, file] = process.argv.slice(2);
const { turns, items = 1, sampleMs = 10, tidy = (product) => product } = workloads[name];
const { make, prepare = (input) => input } = await import(pathToFileURL(file).href);
// Inputs come from a parser, as real ones do.
const inputs = JSON.parse(JSON.stringify(turns.map(({ input }) => input))).map(prepare);
// Every product is stored, so the engine cannot leave out making it.
const products = inputs.map(() => null);

function repeatSync(rounds) {
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < inputs.length; turn++) products[turn] = make(turn, inputs[turn]);
  }
}

async function repeatAsync(rounds) {
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < inputs.length; turn++) products[turn] = await make(turn, inputs[turn]);
  }
}

async function millisecondsOf(rounds) {
  const start = performance.now();
  await (make.constructor.name === 'AsyncFunction' ? repeatAsync : repeatSync)(rounds);
  return performance.now() - start;
}

function shapeOf(value) {
  if (Array.isArray(value)) return value.map(shapeOf);
  if (typeof value !== 'object') return value;
  return {
    [value.constructor.name]: Object.fromEntries(
      Object.entries(value).flatMap(([key, field]) => (field === undefined ? [] : [[key, shapeOf(field)]])),
    ),
  };
}

let rounds = 1;
while ((await millisecondsOf(rounds)) < 100) rounds *= 2;
// Now that the code is warm, find how many rounds make a sample.
rounds = 1;
while ((await millisecondsOf(rounds)) < sampleMs) rounds *= 2;
const samples = [];
const end = performance.now() + SAMPLING_MS;
while (samples.length < MIN_SAMPLES || (samples.length < MAX_SAMPLES && performance.now() < end))
  samples.push(await millisecondsOf(rounds));
turns.forEach(({ expected }, turn) => assert.deepEqual(shapeOf(tidy(products[turn])), expected));

// Other work on the machine only ever adds time, so the fastest sample is the least disturbed.
console.log((Math.min(...samples) * 1e6) / rounds / inputs.length / items);
