import { each, library, list, products, tsyringe, units } from './shared.js';

const TYPES = 12;
const factories = (before, parameters) =>
  each(
    TYPES,
    (n) => `${before(n)} class Factory${n} {
      units; tenant;
      constructor(${parameters}) { this.units = units; this.tenant = tenant; }
      build(raw) { return new Part${n}(this.tenant, this.units.toCm(raw.mm)); }
    }`,
  );
const onTsyringe = (decorator) =>
  `${tsyringe} @singleton() ${units} ${products(TYPES)} ${factories(decorator, `units: Units, @inject('tenant') tenant`)}`;
const make = (token, open, override, build) => `
  const tokens = ${list(TYPES, token)};
  export async function make(turn, input) {
    const scope = ${open};
    ${override};
    const product = ${build};
    await scope.dispose();
    return product;
  }`;

export const scope = {
  title: 'Open a scope, override, build, dispose',
  target: 1,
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
