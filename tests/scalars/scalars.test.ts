import { builder, key, listOf, Registry } from 'factory-registry';
import { runInNewContext } from 'node:vm';
import { buildError } from '../support/errors';

const registry = new Registry();
const utc = (text) => new Date(text);

test.each([
  [String, ' as it is ', ' as it is '],
  [String, '', ''],
  [Number, -1.5, -1.5],
  [Number, ' +12.50 ', 12.5],
  [Number, '.5', 0.5],
  [Number, '-1E3', -1000],
  [Number, '9007199254740991', 2 ** 53 - 1],
  [Number, '1e21', 1e21],
  [Number, '6.02e23', 6.02e23],
  [Number, '0.12345678901234567890123', Number('0.12345678901234567890123')],
  [Boolean, false, false],
  [Boolean, ' TRUE ', true],
  [Boolean, 'False', false],
  [BigInt, 7n, 7n],
  [BigInt, -7, -7n],
  [BigInt, ' +9007199254740993 ', 9007199254740993n],
  [Date, ' 2024-02-29 ', utc('2024-02-29T00:00:00Z')],
  [Date, '1998-12-31T23:59:60Z', utc('1998-12-31T23:59:59Z')],
  [Date, '1998-12-31T15:59:60.123-08:00', utc('1998-12-31T23:59:59.123Z')],
  [Date, '2024-02-29T13:00+01:00[Europe/Paris]', utc('2024-02-29T12:00:00Z')],
  [Date, '2024-02-29T12:00Z[Etc/GMT+0]', utc('2024-02-29T12:00:00Z')],
  [Date, '20240229T120000Z', utc('2024-02-29T12:00:00Z')],
  [Date, '20240229T1300+0100', utc('2024-02-29T12:00:00Z')],
  ...[8.64e15, -8.64e15, -62_198_755_200_001].map((time) => [Date, utc(time).toISOString(), utc(time)]),
  [Date, '0099-12-31', utc('0099-12-31T00:00:00Z')],
  [Date, '2024-03-01T00:30+01:00', utc('2024-02-29T23:30:00Z')],
  [Date, '2024-03-01T12:00:01.123456Z', utc('2024-03-01T12:00:01.123Z')],
  [Date, '2024-03-01 12:00:01.5-0330', utc('2024-03-01T15:30:01.500Z')],
])('%p takes %p', (token, input, product) => {
  expect(registry.build(token, input)).toEqual(product);
  expect(registry.build(listOf(token), [input])).toEqual([product]);
});

test.each([
  [String, 7, 'expected a string, got 7'],
  [String, null, 'got null'],
  [Number, '', 'expected a number, got ""'],
  [Number, '1,5', 'decimal point'],
  [Number, '0x10', 'expected a number'],
  [Number, 'Infinity', 'expected a number'],
  [Number, '1e999', 'finite'],
  [Number, NaN, 'finite'],
  [Number, 7n, 'got 7n'],
  [Number, [1], 'got an array'],
  [Number, '9007199254740993', 'BigInt'],
  [Number, '9007199254740993.00', 'BigInt'],
  [Number, '-9007199254740993.5', 'BigInt'],
  [Number, '9007199254740993e0', 'BigInt'],
  [Boolean, '', 'true or false'],
  [Boolean, 'no', 'true or false'],
  [Boolean, 1, 'true or false'],
  [BigInt, 1.5, 'whole number'],
  [BigInt, '', 'whole number'],
  [BigInt, '0x10', 'whole number'],
  [BigInt, 2 ** 60, 'give it as text'],
  [Date, '2023-02-29', 'no such day'],
  [Date, '2023-13-01', 'no such day'],
  [Date, '2023-01-00', 'no such day'],
  [Date, '2023-01-01T24:00Z', 'no such time'],
  [Date, '2023-01-01T12:00+25:00', 'no such offset'],
  [Date, '2023-01-01T12:00', 'needs Z or an offset'],
  [Date, '1998-12-31T23:58:60Z', 'a leap second is at 23:59 UTC'],
  [Date, '1998-12-31T23:59:60+01:00', 'a leap second is at 23:59 UTC'],
  [Date, '1998-12-31T23:59:61Z', 'no such time'],
  [Date, '+275760-09-13T00:00:01Z', 'past the range'],
  [Date, '-000000-01-01', 'no such day'],
  [Date, '20240229T120000', 'needs Z or an offset'],
  ...['2024-02', '2024-060', '20240229', '2024-02-29T13:00[Europe/Paris]'].map((text) => [
    Date,
    text,
    'are taken: 2024-02-29, ',
  ]),
  [Date, 0, 'ISO 8601'],
  [Date, '03/04/2024', 'ISO 8601'],
  [Date, {}, 'got an object'],
  [Date, new Date(NaN), 'invalid Date'],
])('%p refuses %p', (token, input, cause) => {
  expect(buildError(() => registry.build(listOf(token), [input])).issues).toEqual([
    { code: 'INVALID_INPUT', path: [0], message: expect.stringContaining(cause) },
  ]);
});

test('a million digits and a letter are refused', () => {
  expect(buildError(() => registry.build(Number, `${'1'.repeat(1e6)}x`)).message.length).toBeLessThan(200);
});

test('a Date from another realm is a Date', () => {
  const date = runInNewContext('new Date(5)');
  expect(registry.build(Date, date)).toBe(date);
});

test('a registration outranks the check, and only then does the registry have the token', () => {
  const scope = registry.createScope().register(Number, (input) => input * 2);
  expect([registry.has(Number), scope.has(Number)]).toEqual([false, true]);
  expect([registry, scope].map((each) => each.build(listOf(Number), [2]))).toEqual([[2], [4]]);
});

test('validate and describe do not miss a scalar', () => {
  const scope = registry.createScope().register(key('Row'), builder((parts) => parts).field('at', Date));
  scope.validate();
  expect(scope.describe().tokens[1]).toMatchObject({ name: 'Date', missing: false });
});
