import { codec, field, InputError, Registry } from 'factory-registry';
import { invalidAt, outcomeOf, tuple } from '../support/builds';
import { buildError, fail, registrationError, rejectionOf } from '../support/errors';

const registry = new Registry();
const json = codec(String, { decode: JSON.parse });

test('decode is given the product alone', async () => {
  expect(await outcomeOf(codec(String, { decode: parseInt }), '12px')).toBe(12);
  expect(await outcomeOf(json, 7)).toEqual(invalidAt([]));
});

test('what it throws is an issue of the input, beside the others', async () => {
  const token = tuple(field('guests', json), field('n', Number));
  const input = { guests: '[{', n: 'x' };
  expect(await outcomeOf(token, input)).toEqual(invalidAt(['guests'], ['n']));
  const [{ message, cause }] = buildError(() => registry.build(token, input)).issues;
  expect([message, cause.name]).toEqual(['the value cannot be read', 'SyntaxError']);
});

test('an InputError keeps its message, at the field that was read', () => {
  const token = codec(field('n', Number), { decode: () => fail(new InputError('odd', { at: 0 })) });
  expect(buildError(() => registry.build(token, { n: 1 })).issues).toMatchObject([
    { path: ['n', 0], message: 'odd' },
  ]);
});

test('decode may be async', async () => {
  const token = codec(String, { decode: async (text) => JSON.parse(text) });
  expect(await registry.buildAsync(token, '1')).toBe(1);
  expect((await rejectionOf(registry.buildAsync(token, '{'))).code).toBe('INVALID_INPUT');
});

test('an absent field is missing, and a codec with no decode is refused', () => {
  expect(buildError(() => registry.build(field('a', json), {})).message).toContain('the field is missing');
  expect(registrationError(() => codec(String, JSON.parse)).message).toContain('a function as decode');
});
