// The classes are made in a loop, unlike those of the other workloads, because compiling 10,000 of them for each
// contender would take minutes. They are made and decorated before the timing begins.

/**
 * Declares `layers` and `services`. Each service has a class `Type`, and `uses` up to 3 services of the layer below.
 * `result()` returns how many services have started, have closed, and have got a dependency that had not started.
 */
const graph = (count, depth) => `
  let started = 0, closed = 0, early = 0;
  function result() {
    const counts = [started, closed, early];
    started = closed = early = 0;
    return counts;
  }
  const newClass = () => class {
    isStarted = false;
    uses;
    constructor(...uses) {
      this.uses = uses;
      for (const used of uses) if (!used.isStarted) early++;
    }
    async start() { await undefined; this.isStarted = true; started++; }
    async dispose() { closed++; }
  };
  const width = ${count / depth};
  const layers = [];
  for (let layer = 0; layer < ${depth}; layer++) {
    const below = layers.at(-1);
    layers.push(Array.from({ length: width }, (_, n) => {
      const picks = below ? [n, 7 * n + 1, 13 * n + 2].slice(0, 1 + (n % 3)) : [];
      const uses = [...new Set(picks.map((pick) => below[pick % width]))];
      const index = layer * width + n;
      const Type = Object.defineProperty(newClass(), 'name', { value: 'Service' + index });
      return { index, Type, uses, types: uses.map(({ Type }) => Type) };
    }));
  }
  const services = layers.flat();`;

const making = (body) => `export async function make() { ${body} return result(); }`;

const baseline = making(`
  const made = [];
  for (const layer of layers) {
    await Promise.all(
      layer.map(({ index, Type, uses }) => (made[index] = new Type(...uses.map((used) => made[used.index]))).start()),
    );
  }
  for (const instance of made.toReversed()) await instance.dispose();`);

const ours = (order = 'services') => `
  import { Registry } from '../../dist/index.js';
  const declared = ${order};
  ${making(`
    const registry = new Registry();
    for (const { Type, types } of declared) registry.provide(Type, { inject: types });
    await registry.start();
    await registry.dispose();`)}`;

const CLASSES = {
  before: `for (const { Type, types } of services) {
    types.forEach((type, index) => inject(type)(Type, undefined, index));
    postConstruct()(Type.prototype, 'start');
    preDestroy()(Type.prototype, 'dispose');
    injectable()(Type);
  }`,
  binding: 'toSelf()',
};
const FUNCTIONS = {
  before: '',
  binding: `toResolvedValue(async (...uses) => {
    const instance = new Type(...uses);
    await instance.start();
    return instance;
  }, types).onDeactivation((instance) => instance.dispose())`,
};

const inversify = ({ before, binding }, options) => `
  import 'reflect-metadata';
  import { Container, inject, injectable, postConstruct, preDestroy } from 'inversify';
  ${before}
  ${making(`
    const container = new Container({ defaultScope: 'Singleton', ${options} });
    for (const { Type, types } of services) container.bind(Type).${binding};
    await Promise.all(services.map(({ Type }) => container.getAsync(Type)));
    await container.unbindAllAsync();`)}`;

const effect = `
  import { Context, Effect, Layer } from 'effect';
  const keys = services.map(({ Type }) => Context.Service(Type.name));
  function layerOf({ index, Type, uses }) {
    const open = Effect.flatMap(Effect.all(uses.map((used) => keys[used.index])), (made) => {
      const instance = new Type(...made);
      return Effect.as(Effect.promise(() => instance.start()), instance);
    });
    return Layer.effect(keys[index], Effect.acquireRelease(open, (instance) => Effect.promise(() => instance.dispose())));
  }
  ${making(`
    const application = layers
      .map((layer) => Layer.mergeAll(...layer.map(layerOf)))
      .reduce((below, layer) => Layer.provide(layer, below));
    await Effect.runPromise(Effect.scoped(Layer.build(application)));`)}`;

// An async provider is NestJS's way to delay a service's users. `onModuleInit` runs only after every constructor.
const nest = `
  import 'reflect-metadata';
  import { Module } from '@nestjs/common';
  import { NestFactory } from '@nestjs/core';
  for (const { Type } of services) Type.prototype.onModuleDestroy = Type.prototype.dispose;
  ${making(`
    const providers = services.map(({ Type, types }) => ({
      provide: Type,
      inject: types,
      async useFactory(...uses) {
        const instance = new Type(...uses);
        await instance.start();
        return instance;
      },
    }));
    @Module({ providers }) class Application {}
    const application = await NestFactory.createApplicationContext(Application, { logger: false });
    await application.close();`)}`;

/** Time per service, so linear growth gives equal times. */
const lifecycle = (items, depth, contenders) => ({
  title: `Per service, to declare, start and dispose ${items.toLocaleString('en')} in ${depth.toLocaleString('en')} layers`,
  items,
  // A short sample can fall between two garbage collections.
  sampleMs: 50,
  turns: [{ input: null, expected: [items, items, 0] }],
  contenders: Object.fromEntries(
    Object.entries(contenders).map(([name, source]) => [name, graph(items, depth) + source]),
  ),
});

/** Has InversifyJS's two fastest modes. `lifecycle1k` adds the other two. */
const layered = {
  baseline,
  'factory-registry': ours(),
  'InversifyJS, compiled': inversify(CLASSES, 'jitless: false'),
  'InversifyJS, functions': inversify(FUNCTIONS, 'jitless: true'),
  Effect: effect,
  NestJS: nest,
};

export const lifecycle1k = lifecycle(1_000, 10, {
  ...layered,
  InversifyJS: inversify(CLASSES, 'jitless: true'),
  'InversifyJS, functions, compiled': inversify(FUNCTIONS, 'jitless: false'),
});
export const lifecycle10k = lifecycle(10_000, 10, layered);
export const chain10k = lifecycle(10_000, 10_000, {
  baseline,
  'factory-registry': ours(),
  'factory-registry, dependents declared first': ours('services.toReversed()'),
  'InversifyJS, functions': inversify(FUNCTIONS, 'jitless: true'),
});

/** The application has made all its singletons. The scope uses the third, which needs the first two. */
const isolatedAmong = (count) => `
  import { Registry } from '../../dist/index.js';
  import { injectable } from 'tsyringe';
  let closed = 0;
  @injectable() class Database { dispose() { closed++; } }
  @injectable() class Orders { constructor(public database: Database) {} dispose() { closed++; } }
  @injectable() class Server { constructor(public orders: Orders) {} dispose() { closed++; } }
  const registry = new Registry();
  for (const Type of [Database, Orders, Server, ...Array.from({ length: ${count - 3} }, () => class {})])
    registry.container.registerSingleton(Type).resolve(Type);
  export async function make() {
    closed = 0;
    const scope = registry.createScope({ isolated: true });
    await scope.start();
    scope.container.resolve(Server);
    await scope.dispose();
    return closed;
  }`;

export const isolated = {
  title: 'Open and start an isolated scope, use 3 singletons, dispose',
  turns: [{ input: null, expected: 3 }],
  contenders: {
    'factory-registry, 10 singletons': isolatedAmong(10),
    'factory-registry, 1,000 singletons': isolatedAmong(1_000),
  },
};
