import {
  bothModes,
  zodModes,
  decorated,
  each,
  expectedPart,
  handWritten,
  makeOver,
  products,
  rawPart,
  toPart,
  transformed,
  units,
} from './shared.js';

const [TYPES, PARTS] = [4, 6];
const ALL = TYPES * PARTS;
/** Each aggregate has parts, and field names, of its own. */
const parts = (type, line, separator) => each(PARTS, (n) => line(type * PARTS + n), separator);
const aggregates = each(
  TYPES,
  (type) => `class Whole${type} {
    ${parts(type, (n) => `field${n};`)}
    constructor(parts) { ${parts(type, (n) => `this.field${n} = parts.field${n};`)} }
  }`,
);
const make = makeOver(TYPES);
const schemaSetUp = `${units} const units = new Units(); ${products(ALL)} ${aggregates}`;
const fieldsOf = (type, value) =>
  Object.fromEntries(
    Array.from({ length: PARTS }, (_, n) => [`field${type * PARTS + n}`, value(type * PARTS + n)]),
  );

export const aggregate = {
  title: 'An aggregate of 6 parts; 4 types',
  turns: Array.from({ length: TYPES }, (_, type) => ({
    input: fieldsOf(type, rawPart),
    expected: { [`Whole${type}`]: fieldsOf(type, expectedPart) },
  })),
  contenders: {
    baseline: `
      ${handWritten(ALL)} ${aggregates}
      ${each(
        TYPES,
        (type) => `factories.set(Whole${type}, {
          build: (raw) => new Whole${type}({ ${parts(type, (n) => `field${n}: build(Part${n}, raw.field${n})`, ', ')} }),
        });`,
      )}
      ${make((type) => `Whole${type}`, 'build(tokens[turn], input)')}`,
    ...bothModes(`
      ${decorated(ALL)} ${aggregates}
      ${each(TYPES, (type) => `registry.register(Whole${type}, builder(Whole${type})${parts(type, (n) => `.field('field${n}', Part${n})`)});`)}
      ${make((type) => `Whole${type}`, 'registry.build(tokens[turn], input)')}`),
    'class-transformer': `
      ${transformed(ALL)}
      ${each(TYPES, (type) => `class Whole${type} { ${parts(type, (n) => `@Expose() @Type(() => Part${n}) field${n};`)} }`)}
      ${make((type) => `Whole${type}`, 'plainToInstance(tokens[turn], input, options)')}`,
    ...zodModes(
      (compile) => `${schemaSetUp}
      ${make(
        (type) => `${compile}(z.object({
          ${parts(type, (n) => `field${n}: z.object({ name: z.any(), mm: z.any() }).transform(${toPart(n)}),`)}
        }).transform((parts) => new Whole${type}(parts)))`,
        'tokens[turn].parse(input)',
      )}`,
    ),
    arktype: `
      import { type } from 'arktype'; ${schemaSetUp}
      ${make(
        (type) => `type({
          ${parts(type, (n) => `field${n}: type({ name: 'unknown', mm: 'unknown' }).pipe(${toPart(n)}),`)}
        }).pipe((parts) => new Whole${type}(parts))`,
        'tokens[turn].assert(input)',
      )}`,
    valibot: `
      import * as v from 'valibot'; ${schemaSetUp}
      ${make(
        (type) => `v.pipe(v.object({
          ${parts(type, (n) => `field${n}: v.pipe(v.object({ name: v.any(), mm: v.any() }), v.transform(${toPart(n)})),`)}
        }), v.transform((parts) => new Whole${type}(parts)))`,
        'v.parse(tokens[turn], input)',
      )}`,
  },
};
