import { builder, field, key, lazy, listOf, oneOf, optional, pipe, Registry } from 'factory-registry';
import { z } from 'zod';
import { collect } from '../support/async';
import { tuple } from '../support/builds';
import { buildError, rejectionOf } from '../support/errors';

const trim = (text) => text.trim();
const loop = {
  code: 'TOO_DEEP',
  isInputError: false,
  message: expect.stringMatching(/form a loop.*: String → /),
};

test.each([
  ['a pipe', pipe(String, trim)],
  ['a later step', pipe((value) => value, String)],
  ['wrappers', optional(lazy(() => String))],
  ['a choice', oneOf(() => 'a', { a: String })],
  ['a construct', tuple(String)],
  ['a builder', builder((parts) => parts).part('a', String)],
])("a loop through %s is named, and is not the input's fault", async (_name, source) => {
  const registry = new Registry().register(String, source);
  expect(buildError(() => registry.validate())).toMatchObject({ ...loop, issues: [{}] });
  const viaFactory = key('Factory', (input, context) => context.build(String, input[0]));
  for (const token of [listOf(String), viaFactory]) {
    expect(buildError(() => registry.build(token, ['a']))).toMatchObject(loop);
    expect(await rejectionOf(registry.buildAsync(token, ['a']))).toMatchObject(loop);
  }
  expect(await rejectionOf(collect(registry.buildEach(String, ['a'], { onError() {} })))).toMatchObject(loop);
});

test('recursion into the input is no loop, nor are choices that lead to each other', () => {
  const [Tree, A, B] = ['Tree', 'A', 'B'].map((name) => key(name));
  const registry = new Registry({ maxDepth: 3 })
    .register(Tree, field('next', optional(Tree)))
    .register(A, oneOf('type', { a: Number, b: B }))
    .register(B, oneOf('type', { a: A, b: Number }));
  registry.validate();
  const deep = { next: { next: { next: {} } } };
  expect(buildError(() => registry.build(Tree, deep))).toMatchObject({
    code: 'TOO_DEEP',
    isInputError: true,
  });
});

describe('a factory that builds its own token from the same input', () => {
  const [Price, Other] = [key('Price'), key('Other')];
  const again = (input, context) => context.build(Price, input);
  const blamed = {
    code: 'TOO_DEEP',
    path: [0],
    isInputError: false,
    message: expect.stringMatching(/(Price|Other) is built again from the same input.*wrap\(\)/),
  };

  test.each([
    ['directly', again, {}, {}],
    ['through another factory', (input, context) => context.build(Other, input), {}, {}],
    ['after a schema', again, { schema: z.object({ cents: z.number() }) }, {}],
    ['until the stack runs out', again, {}, { maxDepth: Infinity }],
  ])("%s is the program's fault", async (_name, factory, options, settings) => {
    const registry = new Registry(settings).register(Price, factory, options).register(Other, again);
    expect(buildError(() => registry.build(listOf(Price), [{ cents: 1 }]))).toMatchObject(blamed);
    expect(await rejectionOf(registry.buildAsync(listOf(Price), [{ cents: 1 }]))).toMatchObject(blamed);
  });

  test("after an await is the program's fault", async () => {
    const registry = new Registry().register(Price, async (input, context) =>
      context.buildAsync(Price, await input),
    );
    expect(await rejectionOf(registry.buildAsync(listOf(Price), [5]))).toMatchObject(blamed);
  });

  test('may do so a few times, and deep input is still blamed on the input', () => {
    let tries = 0;
    const retrying = new Registry().register(Price, (input, context) =>
      ++tries < 3 ? again(input, context) : tries,
    );
    expect(retrying.build(Price, 5)).toBe(3);
    const nested = new Registry({ maxDepth: 2 }).register(Price, ([inner], context) => again(inner, context));
    expect(buildError(() => nested.build(Price, [[[[]]]])).isInputError).toBe(true);
  });
});
