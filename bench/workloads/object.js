import {
  decorated,
  each,
  expectedPart,
  factories,
  handWritten,
  makeOver,
  products,
  rawPart,
  tsyringe,
  units,
} from './shared.js';

const TYPES = 12;
const make = makeOver(TYPES);
const ours = (setUp) =>
  `${decorated(TYPES)} ${setUp} ${make((n) => `Part${n}`, 'scope.build(tokens[turn], input)')}`;
const plain = ours('const scope = registry;');
const turns = Array.from({ length: TYPES }, (_, n) => ({ input: rawPart(n), expected: expectedPart(n) }));

export const object = {
  title: 'One object; 12 types, each factory with a service',
  turns,
  contenders: {
    baseline: handWritten(TYPES) + make((n) => `Part${n}`, 'build(tokens[turn], input)'),
    'factory-registry': plain,
    tsyringe: `
      ${tsyringe} @singleton() ${units} ${products(TYPES)} ${factories(TYPES, { before: () => '@singleton()' })}
      ${make((n) => `Factory${n}`, 'container.resolve(tokens[turn]).build(input)')}`,
    InversifyJS: `
      import 'reflect-metadata';
      import { Container, inject, injectable } from 'inversify';
      @injectable() ${units} ${products(TYPES)}
      ${factories(TYPES, { before: () => '@injectable()', parameter: '@inject(Units) units: Units' })}
      const container = new Container({ defaultScope: 'Singleton' });
      container.bind(Units).toSelf();
      ${each(TYPES, (n) => `container.bind(Factory${n}).toSelf();`)}
      ${make((n) => `Factory${n}`, 'container.get(tokens[turn]).build(input)')}`,
    awilix: `
      import { asClass, createContainer, InjectionMode } from 'awilix';
      ${units} ${products(TYPES)} ${factories(TYPES)}
      const container = createContainer({ injectionMode: InjectionMode.CLASSIC, strict: true });
      container.register({ units: asClass(Units).singleton() });
      ${each(TYPES, (n) => `container.register({ factory${n}: asClass(Factory${n}).singleton() });`)}
      ${make((n) => `'factory${n}'`, 'container.resolve(tokens[turn]).build(input)')}`,
    'typed-inject': `
      import { createInjector } from 'typed-inject';
      ${units} ${products(TYPES)} ${factories(TYPES, { inside: `static inject = ['units'];` })}
      const injector = createInjector().provideClass('units', Units)
        ${each(TYPES, (n) => `.provideClass('factory${n}', Factory${n})`)};
      ${make((n) => `'factory${n}'`, 'injector.resolve(tokens[turn]).build(input)')}`,
  },
};

export const crowded = {
  title: 'The same build in a large registry and in a deep scope',
  turns,
  contenders: {
    plain,
    '1,000 types': ours(`
      const scope = registry;
      for (let n = ${TYPES}; n < 1000; n++) {
        const type = class {};
        registry.register(type, () => new type()).build(type, null);
      }`),
    'ten scopes deep': ours(`const scope = registry${'.createScope()'.repeat(10)};`),
  },
};
