import { key, listOf, recordOf, Registry } from 'factory-registry';
import { buildError, registrationError, rejectionOf } from '../support/errors';

const registry = new Registry();
const messageOf = (token, input, own = registry) =>
  buildError(() => own.build(token, input)).issues[0].message;

test('context.build that meets an async part is pointed to context.buildAsync', async () => {
  const Outer = key('Outer', (input, context) =>
    context.build(
      key('Late', async () => 1),
      input,
    ),
  );
  const { message } = await rejectionOf(registry.buildAsync(Outer, 0));
  expect(message).toContain('Use context.buildAsync()');
  expect(messageOf(Outer, 0)).toContain('Use buildAsync(), and context.buildAsync()');
});

test('a base class with tagged subclasses is pointed to @discriminator', () => {
  class Shape {}
  const own = new Registry()
    .register(class extends Shape {}, () => 0, { tag: 'dot' })
    .register(key('Shapes'), listOf(Shape));
  for (const message of [messageOf(Shape, {}, own), buildError(() => own.validate()).message]) {
    expect(message).toContain('@discriminator');
    expect(message).not.toContain('@factory');
  }
});

test.each([
  [Array, 'listOf'],
  [Object, 'recordOf'],
  [() => 1, 'key(name, fn)'],
  [undefined, 'lazy('],
])('%p as a token is pointed to %s', (token, fix) => {
  expect(messageOf(token, [])).toContain(fix);
});

test('a class as its own factory is pointed to @builtFrom', () => {
  class Point {}
  expect(registrationError(() => new Registry().register(Point, Point)).message).toContain('@builtFrom');
});

test('two long keys that differ only at their ends can be told apart', () => {
  const input = Object.fromEntries(
    ['one', 'two'].map((end) => [`https://example.org/${'a/'.repeat(99)}${end}`, 'x']),
  );
  const lines = buildError(() => registry.build(recordOf(Number), input))
    .message.split('\n')
    .slice(1);
  expect(lines).toEqual([expect.stringContaining('/one"]'), expect.stringContaining('/two"]')]);
  expect(lines[0].length).toBeLessThan(120);
});
