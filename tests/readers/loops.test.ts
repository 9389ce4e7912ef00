import { builder, field, key, lazy, listOf, oneOf, optional, pipe, Registry } from 'factory-registry';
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
