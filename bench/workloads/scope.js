import { each, library, list, products, tsyringe, units } from './shared.js';

const TYPES = 12;
const factories = (before, parameters, count = TYPES) =>
  each(
    count,
    (n) => `${before(n)} class Factory${n} {
      units; tenant;
      constructor(${parameters}) { this.units = units; this.tenant = tenant; }
      build(raw) { return new Part${n}(this.tenant, this.units.toCm(raw.mm)); }
    }`,
  );
const onTsyringe = (decorator, count = TYPES) =>
  `${tsyringe} @singleton() ${units} ${products(count)} ${factories(decorator, `units: Units, @inject('tenant') tenant`, count)}`;
const make = (token, open, override, build, count = TYPES) => `
  const tokens = ${list(count, token)};
  export async function make(turn, input) {
    const scope = ${open};
    ${override};
    const product = ${build};
    await scope.dispose();
    return product;
  }`;

export const scope = {
  title: 'Open a scope, override, build, dispose',
  turns: Array.from({ length: TYPES }, (_, n) => ({
    input: { tenant: `tenant ${n}`, mm: 10 * n },
    expected: { [`Part${n}`]: { name: `tenant ${n}`, cm: n } },
  })),
  contenders: {
    tsyringe:
      onTsyringe(() => '@injectable()') +
      make(
        (n) => `Factory${n}`,
        'container.createChildContainer()',
        `scope.register('tenant', { useValue: input.tenant })`,
        'scope.resolve(tokens[turn]).build(input)',
      ),
    'factory-registry':
      library +
      onTsyringe((n) => `@factory(Part${n})`) +
      make(
        (n) => `Part${n}`,
        'registry.createScope()',
        `scope.container.register('tenant', { useValue: input.tenant })`,
        'scope.build(tokens[turn], input)',
      ),
    awilix: `
      import { asClass, asValue, createContainer, InjectionMode } from 'awilix';
      ${units} ${products(TYPES)} ${factories(() => '', 'units, tenant')}
      const container = createContainer({ injectionMode: InjectionMode.CLASSIC, strict: true });
      container.register({ units: asClass(Units).singleton() });
      ${each(TYPES, (n) => `container.register({ factory${n}: asClass(Factory${n}).scoped() });`)}
      ${make(
        (n) => `'factory${n}'`,
        'container.createScope()',
        'scope.register({ tenant: asValue(input.tenant) })',
        'scope.resolve(tokens[turn]).build(input)',
      )}`,
  },
};

const PARTS = 6;
const parts = (line, separator) => each(PARTS, line, separator);
const fieldsOf = (value) =>
  Object.fromEntries(Array.from({ length: PARTS }, (_, n) => [`field${n}`, value(n)]));
const whole = `class Whole { constructor(parts) { ${parts((n) => `this.field${n} = parts.field${n};`)} } }`;
const override = `scope.register('tenant', { useValue: input.tenant })`;

export const asyncScope = {
  title: 'Open a scope, override, buildAsync an aggregate of 6 parts, dispose',
  turns: [
    {
      input: { tenant: 'north', ...fieldsOf((n) => ({ mm: 10 * n })) },
      expected: { Whole: fieldsOf((n) => ({ [`Part${n}`]: { name: 'north', cm: n } })) },
    },
  ],
  contenders: {
    tsyringe: `${onTsyringe(() => '@injectable()', PARTS)} ${whole}
      async function buildWhole(scope, raw) {
        const [${parts((n) => `field${n}`, ', ')}] = await Promise.all([
          ${parts((n) => `scope.resolve(Factory${n}).build(raw.field${n}),`)}
        ]);
        return new Whole({ ${parts((n) => `field${n}`, ', ')} });
      }
      ${make(() => 'Whole', 'container.createChildContainer()', override, 'await buildWhole(scope, input)', 1)}`,
    'factory-registry': `${library} ${onTsyringe((n) => `@factory(Part${n})`, PARTS)} ${whole}
      registry.register(Whole, builder(Whole)${parts((n) => `.field('field${n}', Part${n})`)});
      ${make(() => 'Whole', 'registry.createScope()', override.replace('.', '.container.'), 'await scope.buildAsync(Whole, input)', 1)}`,
  },
};
