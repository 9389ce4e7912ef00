import {
  bothModes,
  zodModes,
  decorated,
  each,
  expectedPart,
  handWritten,
  library,
  list,
  products,
  rawPart,
  toPart,
  transformed,
  units,
} from './shared.js';

const TAGS = 12;
const kinds = (count) => Array.from({ length: count }, (_, index) => (index * 7) % TAGS);
export const recordsTurn = (count) => ({
  input: kinds(count).map((n) => ({ type: `tag${n}`, ...rawPart(n) })),
  expected: kinds(count).map(expectedPart),
});

const baseline = `
  ${handWritten(TAGS)}
  const types = new Map(${list(TAGS, (n) => `['tag${n}', Part${n}]`)});
  export const make = (turn, rows) => rows.map((row) => build(types.get(row.type), row));`;

const buildRows = `
  const Rows = listOf(subtypeOf(Object, 'type'));
  export const make = (turn, rows) => registry.build(Rows, rows);`;

const ours = decorated(TAGS, (n) => `{ tag: 'tag${n}' }`) + buildRows;

export const records = {
  title: '1,000 records of 12 tags',
  turns: [recordsTurn(1_000)],
  contenders: {
    baseline,
    ...bothModes(ours),
    'class-transformer': `
      ${transformed(TAGS)}
      const subTypes = ${list(TAGS, (n) => `{ name: 'tag${n}', value: Part${n} }`)};
      class Rows {
        @Expose() @Type(() => Object, { discriminator: { property: 'type', subTypes }, keepDiscriminatorProperty: true }) rows;
      }
      export const make = (turn, rows) => plainToInstance(Rows, { rows }, options).rows;`,
    ...zodModes(
      (compile) => `
      ${units} const units = new Units(); ${products(TAGS)}
      const Rows = ${compile}(z.array(z.discriminatedUnion('type', [
        ${each(TAGS, (n) => `z.object({ type: z.literal('tag${n}'), name: z.any(), mm: z.any() }).transform(${toPart(n)}),`)}
      ])));
      export const make = (turn, rows) => Rows.parse(rows);`,
    ),
    arktype: `
      import { type } from 'arktype';
      ${units} const units = new Units(); ${products(TAGS)}
      const Rows = type.or(
        ${each(TAGS, (n) => `type({ type: "'tag${n}'", name: 'unknown', mm: 'unknown' }).pipe(${toPart(n)}),`)}
      ).array();
      export const make = (turn, rows) => Rows.assert(rows);`,
  },
};

/** The library's own work alone: the factories allocate nothing, so the garbage collector has little to move. */
const readyMade = `
  ${library} ${products(TAGS)}
  ${each(
    TAGS,
    (n) => `const part${n} = new Part${n}('part ${n}', ${n}.5);
      registry.register(Part${n}, () => part${n}, { tag: 'tag${n}' });`,
  )}
  ${buildRows}`;

/** Time per item, beside the baseline's, which shows what the garbage collector adds to any large result. */
const long = (items) => ({
  title: `Per item, in a list of ${items.toLocaleString('en')}`,
  items,
  // A short sample can fall between two garbage collections, and the fastest would leave out their cost.
  sampleMs: 200,
  get turns() {
    return [recordsTurn(items)];
  },
  contenders: { baseline, 'factory-registry': ours, 'with ready-made products': readyMade },
});

export const list100k = long(100_000);
export const list1m = long(1_000_000);
