import { recordsTurn } from './records.js';
import { bothModes, each, factories, list, products, tsyringe, units } from './shared.js';

const NAMES = 12;

/** The library's contender. `setUp` may add to the registry, and `make` builds the rows. */
const ours = ({
  options = '{}',
  setUp = '',
  make = 'const make = (turn, rows) => registry.build(Rows, rows);',
}) => `
  import { factory, family, listOf, named, pipe, registry } from '../../dist/index.js';
  ${tsyringe} @singleton() ${units} ${products(NAMES)}
  const Part = family('Part', 'type');
  ${factories(NAMES, { before: (n) => `@factory(named(Part, 'tag${n}'), ${options})` })}
  const Rows = listOf(Part);
  ${setUp}
  export ${make}`;

const handWritten = `
  ${units} ${products(NAMES)} ${factories(NAMES)}
  const units = new Units();
  const factories = new Map(${list(NAMES, (n) => `['tag${n}', new Factory${n}(units)]`)});
  function build(row) {
    const factory = factories.get(row.type);
    if (!factory) throw new Error('No factory for ' + row.type);
    return factory.build(row);
  }`;

const inversify = (options) => `
  import 'reflect-metadata';
  import { Container, inject, injectable } from 'inversify';
  @injectable() ${units} ${products(NAMES)}
  ${factories(NAMES, { before: () => '@injectable()', parameter: '@inject(Units) units: Units' })}
  const container = new Container({ defaultScope: 'Singleton', ${options} });
  container.bind(Units).toSelf();
  ${each(NAMES, (n) => `container.bind('Part').to(Factory${n}).whenNamed('tag${n}');`)}
  export const make = (turn, rows) => rows.map((row) => container.get('Part', { name: row.type }).build(row));`;

export const named = {
  title: '1,000 records through 12 named factories, each with a service',
  turns: [recordsTurn(1_000)],
  contenders: {
    baseline: `${handWritten} export const make = (turn, rows) => rows.map((row) => build(row));`,
    ...bothModes(ours({})),
    InversifyJS: inversify('jitless: true'),
    'InversifyJS, compiled': inversify('jitless: false'),
    tsyringe: `
      ${tsyringe} @singleton() ${units} ${products(NAMES)} ${factories(NAMES, { before: () => '@injectable()' })}
      ${each(NAMES, (n) => `container.registerSingleton('tag${n}', Factory${n});`)}
      export const make = (turn, rows) => rows.map((row) => container.resolve(row.type).build(row));`,
  },
};

const count = 'let count = 0; const counted = (part) => (count++, part);';

export const wrapped = {
  title: 'The same, with a function around each build',
  turns: named.turns,
  contenders: {
    baseline: `${handWritten} ${count} export const make = (turn, rows) => rows.map((row) => counted(build(row)));`,
    ...bothModes(ours({ setUp: `${count} registry.wrap(Part, (inner) => pipe(inner, counted));` })),
  },
};

export const disposed = {
  title: 'The same in a new scope, which disposes each product',
  turns: named.turns,
  contenders: {
    baseline: `${handWritten} ${count}
      export async function make(turn, rows) {
        const parts = rows.map((row) => build(row));
        for (const part of parts.toReversed()) counted(part);
        return parts;
      }`,
    ...bothModes(
      ours({
        options: '{ dispose: (part) => counted(part) }',
        setUp: count,
        make: `async function make(turn, rows) {
          const scope = registry.createScope();
          const parts = scope.build(Rows, rows);
          await scope.dispose();
          return parts;
        }`,
      }),
    ),
  },
};

/** Time per name, so linear growth gives equal times. */
const manyNames = (items) => ({
  title: `Per name, to register, list and remove ${items.toLocaleString('en')} names`,
  items,
  sampleMs: 50,
  turns: [{ input: Array.from({ length: items }, (_, n) => `name${n}`), expected: [items, 0] }],
  contenders: {
    'factory-registry': `
      import { family, named, Registry } from '../../dist/index.js';
      const Part = family('Part', 'type');
      export function make(turn, names) {
        const registry = new Registry();
        for (const name of names) registry.register(named(Part, name), () => name);
        const listed = registry.variantsOf(Part);
        for (const name of listed) registry.unregister(named(Part, name));
        return [listed.length, registry.variantsOf(Part).length];
      }`,
  },
});

export const names1k = manyNames(1_000);
export const names10k = manyNames(10_000);
