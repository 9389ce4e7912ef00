import { builder, InputError, key, listOf, oneOf, Registry } from 'factory-registry';
import { z } from 'zod';
import { buildError, fail, placesOf, rejectionOf } from '../support/errors';

const registry = new Registry();
const refusal = new InputError('must be at least 1', { at: 'quantity' });
const refuse = () => fail(refusal);
const plain = builder((parts) => parts);

test.each([
  ['a factory', key('Line', refuse), []],
  [
    'a constructor',
    builder(
      class {
        constructor() {
          refuse();
        }
      },
    ),
    [],
  ],
  ['compute', plain.compute('total', refuse), ['total']],
  ['select', plain.part('total', Number, refuse), ['total']],
  ['by', oneOf(refuse, {}), []],
])('from %s it is an issue of the input, with its own message and place', (_name, token, steps) => {
  const error = buildError(() => registry.build(listOf(token), [{}]));
  expect(error.issues).toEqual([
    { code: 'INVALID_INPUT', path: [0, ...steps, 'quantity'], message: 'must be at least 1', cause: refusal },
  ]);
  expect(error.isInputError).toBe(true);
});

test('it may reject a promise, have several steps, and keep a cause', async () => {
  const cause = new RangeError('inner');
  const Late = key('Late', async () => fail(new InputError('no', { at: ['rows', 2], cause })));
  const error = await rejectionOf(registry.buildAsync(Late, 0));
  expect([error.code, error.path, error.causes(RangeError)]).toEqual(['INVALID_INPUT', ['rows', 2], [cause]]);
});

test("the issue keeps the message as written, and the error's own message stays safe to log", () => {
  const message = `two\nlines${'!'.repeat(600)}`;
  const error = buildError(() =>
    registry.build(
      key('Note', () => fail(new InputError(message))),
      0,
    ),
  );
  expect(error.issues[0].message).toBe(message);
  expect(error.message.split('\n')).toEqual([expect.anything(), expect.stringContaining('two\\nlines')]);
});

test("one issue that is not the input's makes the error the program's", () => {
  const Bug = key('Bug', () => fail(new Error('secret')));
  const errorOf = (token) =>
    buildError(() => registry.build(plain.field('a', z.string()).field('b', token), { b: {} }));
  expect([oneOf('type', {}), Bug, key('Unregistered')].map((token) => errorOf(token).isInputError)).toEqual([
    true,
    false,
    false,
  ]);
});

test("from a service's constructor it is still a fault of the program", () => {
  class Settings {
    constructor() {
      refuse();
    }
  }
  class Uses {
    constructor(_settings) {}
    build() {}
  }
  const Token = key('Token');
  const scope = registry.createScope().register(Token, Uses, { inject: [Settings] });
  expect(buildError(() => scope.build(Token, 0)).code).toBe('INJECTION_FAILED');
});

test('an error says when the build stopped at 100 issues', () => {
  const messageFor = (count) =>
    buildError(() => registry.build(listOf(Number), Array(count).fill('x'))).message;
  expect(messageFor(215)).toMatch(/^Cannot build Number\[\]: 100 problems \(it stopped at 100/);
  expect(messageFor(99)).not.toContain('stopped');
});

test('an AggregateError of them gives an issue for each, unless it holds anything else', () => {
  const [from, to] = ['from', 'to'].map((at) => new InputError('no', { at }));
  const placesFor = (...errors) =>
    placesOf(
      buildError(() => registry.build(listOf(key('Range', () => fail(new AggregateError(errors)))), [0])),
    );
  expect(placesFor(from, new AggregateError([to]))).toEqual([
    ['INVALID_INPUT', 0, 'from'],
    ['INVALID_INPUT', 0, 'to'],
  ]);
  expect([placesFor(from, new Error('bug')), placesFor()]).toEqual(Array(2).fill([['FACTORY_FAILED', 0]]));
});
