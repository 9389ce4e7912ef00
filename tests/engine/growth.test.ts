// Each of these sizes takes minutes, or all the memory, if the work grows faster than the input.
import { builder, key, listOf, oneOf, Registry, subtypeOf } from 'factory-registry';
import { getMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { inject } from 'tsyringe';
import { collect, deferred } from '../support/async';
import { buildError } from '../support/errors';

test('validate reports a service once, however many ways lead to it', () => {
  let below = ['missing', 'missing'];
  const layer = () => {
    const type = class {
      constructor(_left, _right) {}
    };
    below.forEach((token, index) => inject(token)(type, undefined, index));
    return type;
  };
  for (let count = 0; count < 40; count++) below = [layer(), layer()];
  class Top {
    constructor(_left, _right) {}
    build() {}
  }
  const registry = new Registry().register(key('Top'), Top, { inject: below });
  expect(buildError(() => registry.validate()).issues).toEqual([
    expect.objectContaining({ message: expect.stringContaining('no service is registered as "missing"') }),
  ]);
});

function family(size) {
  class Base {}
  const registry = new Registry().register(Base, subtypeOf(Base, 'type'));
  for (let tag = 0; tag < size; tag++)
    registry.register(class extends Base {}, () => tag, { tag: `tag${tag}` });
  return { Base, registry };
}

test('30,000 subclasses register, and each of 5,000 scopes with a stand-in finds its tag', () => {
  const { Base, registry } = family(30_000);
  const Other = key('Other');
  const tags = Array.from({ length: 5_000 }, (_, index) => index * 6);
  const inScope = (tag) =>
    registry
      .createScope()
      .register(Other, () => 0)
      .build(Base, { type: `tag${tag}` });
  expect(tags.map(inScope)).toEqual(tags);
});

test('a stream suggests a tag for its first hundred unknown ones only', async () => {
  const { Base, registry } = family(200);
  const messages = [];
  const inputs = Array.from({ length: 2_000 }, (_, index) => ({ type: `tga${index % 200}` }));
  await collect(registry.buildEach(Base, inputs, { onError: ({ message }) => messages.push(message) }));
  expect(messages).toHaveLength(2_000);
  expect(messages[11]).toContain('Did you mean');
  expect(messages[150]).not.toContain('Did you mean');
});

test('with no limit on concurrency, all of 200,000 items are in flight at once', async () => {
  const { promise, resolve } = deferred();
  let started = 0;
  const Item = key('Item', (item) => {
    if (++started === 200_000) resolve();
    return promise.then(() => item);
  });
  const items = Array.from({ length: 200_000 }, (_, index) => index);
  const products = await new Registry().buildAsync(listOf(Item), items, { concurrency: Infinity });
  expect(products.every((product, index) => product === index) && products.length).toBe(200_000);
});

test('many factories may listen to the signal, which is the one that was given', async () => {
  const { signal } = new AbortController();
  const before = getMaxListeners(signal);
  const Wait = key('Wait', (_input, context) =>
    sleep(1, [context.signal === signal, getMaxListeners(signal)], { signal: context.signal }),
  );
  const products = await new Registry().buildAsync(listOf(Wait), Array(12).fill(0), { signal });
  expect(products).toEqual(Array(12).fill([true, Infinity]));
  expect(getMaxListeners(signal)).toBe(before);
});

test('a variant that is registered during a build is found by that build', () => {
  const { Base, registry } = family(1);
  const Plugin = key(
    'Plugin',
    () => void registry.register(class extends Base {}, () => 'new', { tag: 'new' }),
  );
  const whole = builder((parts) => parts)
    .field('a', Base)
    .field('b', oneOf('type', { load: Plugin }))
    .field('c', Base);
  const input = { a: { type: 'tag0' }, b: { type: 'load' }, c: { type: 'new' } };
  expect(registry.build(whole, input)).toEqual({ a: 0, b: undefined, c: 'new' });
});

test('100 issues pass 490 levels of context.build with their paths, and a factory on the way can read them', () => {
  const seen = [];
  const Tree = key('Tree', (input, context) => {
    try {
      return input.next ? context.build(Tree, input.next, 'next') : context.build(listOf(Number), input);
    } catch (error) {
      if (input.reads)
        seen.push(error.issues.length, error.issues[99].path.length, error.message.split('\n').length);
      throw error;
    }
  });
  let input = Array(100).fill('x');
  for (let level = 1; level <= 490; level++) input = { next: input, reads: level === 200 };
  const { issues } = buildError(() => new Registry().build(Tree, input));
  expect(issues.map(({ path }) => [path.length, path.at(-1)])).toEqual(
    [...Array(100).keys()].map((n) => [491, n]),
  );
  expect(seen).toEqual([100, 201, 101]);
});

test('the names of nested choices do not double', () => {
  let token = Number;
  for (let level = 0; level < 60; level++) token = oneOf('type', { one: token, many: listOf(token) });
  expect(token.name.length).toBeLessThan(600);
});

test('of 100 missing factories among 10,000, only the first get a search for a near name', () => {
  const registry = new Registry();
  for (let n = 0; n < 10_000; n++)
    registry.register(key(`Type${n}`), () => n, { uses: n < 100 ? [key(`Tpye${n}`)] : [] });
  const { issues } = buildError(() => registry.validate());
  expect([issues.length, ...[0, 99].map((n) => issues[n].message.includes('Did you mean'))]).toEqual([
    100,
    true,
    false,
  ]);
});
