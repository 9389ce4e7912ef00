// Two entries of one object read the same field. The data has one value there, from which both must build again.
import {
  build,
  field,
  lazy,
  listOf,
  nullable,
  objectOf,
  oneOf,
  optional,
  recordOf,
  toPlain,
} from 'factory-registry';

const short = objectOf({ kind: String, a: Number });
const long = objectOf({ kind: String, a: Number, b: Number });
const whole = { kind: 'x', a: 1, b: 2 };

describe.each([
  ['listOf', listOf, (value) => [value]],
  ['recordOf', recordOf, (value) => ({ key: value })],
  ['lazy', (token) => lazy(() => token), (value) => value],
  ['optional', optional, (value) => value],
  ['nullable', nullable, (value) => value],
  ['oneOf', (token) => oneOf('kind', { x: token }), (value) => value],
])('under %s', (_, wrap, dataOf) => {
  const token = objectOf({ first: field('both', wrap(short)), second: field('both', wrap(long)) });

  test('the fields of both entries are merged', () => {
    const data = { both: dataOf(whole) };
    expect(toPlain(token, build(token, data))).toEqual(data);
  });

  test('values that disagree are refused', () => {
    const first = build(wrap(short), dataOf({ ...whole, a: 9 }));
    const second = build(wrap(long), dataOf(whole));
    expect(() => toPlain(token, { first, second })).toThrow(/^Cannot write.*at (first|second)/s);
  });
});
