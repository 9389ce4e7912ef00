import * as lib from 'factory-registry';
import { inspect } from 'node:util';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { collect } from '../support/async';
import { fail, rejectionOf } from '../support/errors';

const { field, InputError, key, listOf, model, objectOf, oneOf, recordOf, Registry } = lib;
const messagesOf = ({ error }) => error.issues.map(({ message }) => message);

class Stop extends model({ id: String }) {}
const stops = listOf(lib.withId(field('id', String), Stop));
const Nested = listOf(lib.lazy(() => Nested));

describe('message', () => {
  const german = (problem) =>
    ({
      missing: () => 'fehlt',
      type: () => `muss vom Typ ${problem.expected} sein`,
      schema: () => `braucht ${problem.issue.minimum} Zeichen`,
    })[problem.reason]?.();
  const Signup = objectOf({ mail: String, age: Number, name: z.string().min(3) }, { exact: true });
  const input = { age: 'x', name: 'a', nme: 0 };

  test("words a scope's issues, and undefined keeps ours", async () => {
    const root = new Registry();
    const scope = root.createScope().configure({ message: german });
    const expected = [
      'fehlt',
      'muss vom Typ number sein',
      'braucht 3 Zeichen',
      'unknown field. Did you mean "name"?',
    ];
    expect(messagesOf(scope.tryBuild(Signup, input))).toEqual(expected);
    expect(messagesOf(scope.createScope().tryBuild(Signup, input))).toEqual(expected);
    expect(messagesOf({ error: await rejectionOf(scope.buildAsync(Signup, input)) })).toEqual(expected);
    expect(messagesOf(root.tryBuild(Signup, input))[0]).toBe('the field is missing');
  });

  test('leaves the code, the path and the properties of an issue as they are', () => {
    const { error } = new Registry({ message: () => 'nein\nja' }).tryBuild(listOf(Number), ['x']);
    expect(error.issues).toStrictEqual([{ code: 'INVALID_INPUT', path: [0], message: 'nein\\nja' }]);
  });

  const refusal = new InputError('taken', { at: 'mail' });
  test.each([
    [field('a', String), {}, { reason: 'missing', path: ['a'] }],
    [oneOf('type', { a: Stop }), {}, { reason: 'missing', path: ['type'] }],
    [String, 7, { reason: 'type', expected: 'string', input: 7, message: 'expected a string, got 7' }],
    [Boolean, 7, { reason: 'type', expected: 'boolean' }],
    [BigInt, 0.5, { reason: 'type', expected: 'bigint' }],
    [Date, new Date(NaN), { reason: 'type', expected: 'date' }],
    [listOf(String), 7, { reason: 'type', expected: 'list' }],
    [recordOf(String), 7, { reason: 'type', expected: 'object' }],
    [Stop, new Map(), { reason: 'type', expected: 'object' }],
    [lib.refTo(Stop), {}, { reason: 'type', expected: 'id' }],
    [
      objectOf({ a: lib.optional(String) }, { exact: true }),
      { b: 0 },
      { reason: 'unknownField', path: ['b'] },
    ],
    [
      oneOf('type', { stop: Stop }),
      { type: 'stpo' },
      { reason: 'unknownTag', known: ['stop'], near: 'stop', input: 'stpo' },
    ],
    [
      v.pipe(v.string(), v.minLength(3)),
      'a',
      { reason: 'schema', issue: { type: 'min_length', requirement: 3 } },
    ],
    [listOf(key('Mail', () => fail(refusal))), [0], { reason: 'refused', error: refusal, path: [0, 'mail'] }],
    [
      lib.codec(String, { decode: JSON.parse }),
      '{',
      { reason: 'unreadable', cause: { name: 'SyntaxError' } },
    ],
    [lib.refTo(Stop), 'a', { reason: 'unknownId', input: 'a' }],
    [stops, [{ id: 'a' }, { id: 'a' }], { reason: 'repeated', path: [1, 'id'] }],
    [listOf(Number), [1, 2, 3], { reason: 'tooLarge', limit: 2 }],
    [Nested, [[[[[[]]]]]], { reason: 'tooDeep', limit: 5 }],
    [
      listOf(key('Part', (given, context) => context.build(Stop, given, 'in'))),
      [{}],
      { reason: 'missing', path: [0, 'in', 'id'] },
    ],
  ])('is given each built-in refusal once, with its reason %#', (token, given, problem) => {
    const message = jest.fn(() => 'nein');
    expect(messagesOf(new Registry({ message, maxItems: 2, maxDepth: 5 }).tryBuild(token, given))).toEqual([
      'nein',
    ]);
    expect(message.mock.calls).toMatchObject([[problem]]);
  });

  test('words the errors of attempt, buildEach and schemaFor', async () => {
    const registry = new Registry({ message: german });
    const onError = jest.fn();
    await collect(registry.buildEach(Stop, [{}], { onError }));
    expect(messagesOf({ error: onError.mock.calls[0][0] })).toEqual(['fehlt']);
    expect(messagesOf(registry.build(lib.attempt(Stop), {}))).toEqual(['fehlt']);
    expect(await registry.schemaFor(Stop)['~standard'].validate({})).toEqual({
      issues: [{ path: ['id'], message: 'fehlt' }],
    });
  });

  test("is not asked about the program's faults", () => {
    const registry = new Registry({ message: () => 'nein' });
    expect(
      messagesOf(
        registry.tryBuild(
          key('Price', () => fail(new Error('down'))),
          0,
        ),
      ),
    ).toEqual(['the factory of Price failed: down']);
  });

  test.each([
    [() => fail(new Error('no such key')), /setting message failed: no such key/],
    [async () => fail(new Error('late')), /setting message returned an object/],
  ])("that fails is the program's fault %#", (message, text) => {
    const { error } = new Registry({ message }).tryBuild(Number, 'x');
    expect(error).toMatchObject({
      code: 'FACTORY_FAILED',
      isInputError: false,
      message: expect.stringMatching(text),
    });
  });
});

describe('quoteInput: false', () => {
  const registry = new Registry({ quoteInput: false });
  const url = 'postgres://admin:48151623@db';

  test('names a value by its kind', () => {
    const Settings = objectOf({ password: String, database: objectOf({}) });
    expect(messagesOf(registry.tryBuild(Settings, { password: 48151623, database: url }))).toEqual([
      'expected a string, got a number',
      'expected an object, got a string',
    ]);
  });

  test.each([
    ...[Number, Boolean, BigInt, Date, listOf(String), recordOf(String), lib.refTo(Stop)].map((token) => [
      token,
      url,
    ]),
    [oneOf('type', { stop: Stop }), { type: url }],
    [stops, [{ id: url }, { id: url }]],
    [lib.codec(String, { decode: JSON.parse }), 'x48151623'],
    [lib.codec(String, { decode: BigInt }), url],
    [v.object({ password: v.string() }), { password: 48151623 }],
    [v.pipe(v.string(), v.toUpperCase(), v.email()), `"\n${url}`],
    [
      v.pipe(
        v.string(),
        v.transform((text) => text.slice(17)),
        v.email(),
      ),
      url,
    ],
    [yup.object({ a: yup.string().strict() }), { a: { secret: url } }],
    [z3.enum(['a']), url],
    [z.string().refine(() => false, { error: ({ input }) => `not ${input}` }), url],
  ])('leaves the value out of all that is logged %#', async (token, input) => {
    const error = await rejectionOf(registry.buildAsync(token, input));
    expect(error.isInputError).toBe(true);
    expect(inspect(error, { depth: 9 })).not.toContain('48151623');
  });

  test("keeps a schema's message that does not hold the value", () => {
    expect(messagesOf(registry.tryBuild(z.string().min(3, 'at least 3 characters'), 'a'))).toEqual([
      'at least 3 characters',
    ]);
  });

  test('gives message no input', () => {
    const message = jest.fn();
    registry.createScope().configure({ message }).tryBuild(Number, url);
    expect(message.mock.calls).toStrictEqual([
      [{ reason: 'type', expected: 'number', path: [], message: 'expected a number, got a string' }],
    ]);
  });
});

test.each([{ quoteInput: 'false' }, { message: 'de' }])('the setting %j is refused', (settings) => {
  expect(() => new Registry(settings)).toThrow(/must be (true or false|a function), but it is "/);
});
