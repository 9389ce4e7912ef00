import { each, expectedPart, library, products, rawPart, tsyringe, units } from './shared.js';

const ITEMS = 1_000;
const indexes = Array.from({ length: ITEMS }, (_, index) => index % 10);
const turns = [
  {
    input: indexes.map(rawPart),
    expected: indexes.map((n) => ({ Part0: expectedPart(n)[`Part${n}`] })),
  },
];

const factory = (before = '') => `
  ${before} class Factory0 {
    units;
    constructor(units: Units) { this.units = units; }
    async build(raw) { return new Part0(raw.name, this.units.toCm(raw.mm)); }
  }`;
const byHand = `${units} ${products(1)} ${factory()} const factory = new Factory0(new Units());`;
const ours = `${library} ${tsyringe} @singleton() ${units} ${products(1)} ${factory('@factory(Part0)')}`;
const making = (call) => `export async function make(turn, rows) { return ${call}; }`;
const collecting = (stream) => `
  export async function make(turn, rows) {
    const parts = [];
    for await (const part of ${stream}) parts.push(part);
    return parts;
  }`;

export const asyncList = {
  title: '1,000 items through an async factory, 16 at a time',
  turns,
  contenders: {
    baseline: `${byHand}
      export async function make(turn, rows) {
        const parts = new Array(rows.length);
        let next = 0;
        async function work() {
          while (next < rows.length) {
            const index = next++;
            parts[index] = await factory.build(rows[index]);
          }
        }
        await Promise.all([${each(16, () => 'work()', ', ')}]);
        return parts;
      }`,
    'factory-registry': `${ours} const Parts = listOf(Part0); ${making('registry.buildAsync(Parts, rows)')}`,
    'p-map': `import pMap from 'p-map'; ${byHand}
      ${making('pMap(rows, (raw) => factory.build(raw), { concurrency: 16 })')}`,
    zod: `import { z } from 'zod'; ${byHand}
      const Parts = z.array(z.any().transform((raw) => factory.build(raw)));
      ${making('Parts.parseAsync(rows)')}`,
  },
};

export const asyncStream = {
  title: 'The same items as a stream',
  turns,
  contenders: {
    baseline: `${byHand}
      async function* partsOf(rows) {
        for (const raw of rows) yield factory.build(raw);
      }
      ${collecting('partsOf(rows)')}`,
    'factory-registry': `${ours} ${collecting('registry.buildEach(Part0, rows)')}`,
    'p-map': `import { pMapIterable } from 'p-map'; ${byHand}
      ${collecting('pMapIterable(rows, (raw) => factory.build(raw), { concurrency: 16 })')}`,
  },
};
