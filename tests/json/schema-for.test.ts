import { field, InputError, key, listOf, recordOf, Registry, service } from 'factory-registry';
import { tuple } from '../support/builds';
import { fail, registrationError } from '../support/errors';

const registry = new Registry();

describe.each([[{}], [{ sync: true }]])('with %j', (options) => {
  const validate = (token, input, scope = registry) =>
    scope.schemaFor(token, options)['~standard'].validate(input);

  test('it is a Standard Schema that builds in its own scope', async () => {
    const scope = registry.createScope();
    scope.container.registerInstance('tenant', 'north');
    const result = validate(tuple(Number, service('tenant')), '7', scope);
    expect(result instanceof Promise).toBe(!options.sync);
    expect(await result).toStrictEqual({ value: [7, 'north'] });
    expect(scope.schemaFor(Number)['~standard']).toMatchObject({ version: 1, vendor: 'factory-registry' });
  });

  test('an input error gives issues with nothing but a path and a message', async () => {
    const Sku = key('Sku', () =>
      fail(new InputError('unknown product', { cause: new Error('select * from') })),
    );
    expect(await validate(listOf(tuple(field('sku', Sku), field('n', Number))), [{ n: 'x' }])).toStrictEqual({
      issues: [
        { path: [0, 'sku'], message: 'unknown product' },
        { path: [0, 'n'], message: 'expected a number, got "x"' },
      ],
    });
  });

  test('any other error is thrown, even beside bad input', async () => {
    const token = tuple(
      Number,
      key('Price', () => fail(new Error('no database'))),
    );
    await expect((async () => validate(token, 'x'))()).rejects.toMatchObject({
      name: 'BuildError',
      isInputError: false,
    });
  });
});

test('it awaits async factories, unless it is sync', async () => {
  const Late = key('Late', async () => 1);
  expect(await registry.buildAsync(listOf(registry.schemaFor(Late)), [0])).toEqual([1]);
  expect(() => registry.schemaFor(Late, { sync: true })['~standard'].validate(0)).toThrow(
    /returned a promise/,
  );
});

test('what is no token is refused at once', () => {
  expect(registrationError(() => registry.schemaFor(undefined)).code).toBe('INVALID_TOKEN');
});

test('a long key is cut in the paths, so that the answer stays small', async () => {
  const input = { ['k'.repeat(900_000)]: Array(100).fill('x'), short: 0 };
  const { issues } = await registry.schemaFor(recordOf(listOf(Number)))['~standard'].validate(input);
  expect(issues[99].path).toEqual([expect.stringMatching(/^k{128}…k{128}$/), 99]);
});

describe('with a scope', () => {
  test.each([false, true])('it asks for one for each value (sync: %s)', async (sync) => {
    const scopes = ['north', 'south'].map((tenant) => {
      const scope = registry.createScope();
      scope.container.registerInstance('tenant', tenant);
      return scope;
    });
    const { validate } = registry.schemaFor(service('tenant'), { sync, scope: () => scopes.shift() })[
      '~standard'
    ];
    expect(await Promise.all([validate(0), validate(0)])).toEqual([{ value: 'north' }, { value: 'south' }]);
  });

  test('a function that gives none is a fault of the program, and the JSON Schema does not call it', async () => {
    const { validate, jsonSchema } = registry.schemaFor(String, { scope: () => undefined })['~standard'];
    await expect(validate('a')).rejects.toThrow('must give a Registry, but it gave undefined');
    expect(jsonSchema.input({ target: 'openapi-3.0' })).toEqual({ type: 'string' });
  });
});

test('validate takes a signal among its library options', async () => {
  const controller = new AbortController();
  const { validate } = registry.schemaFor(key('Never', () => new Promise(() => undefined)))['~standard'];
  const result = validate(0, { libraryOptions: { signal: controller.signal } });
  controller.abort('gone');
  await expect(result).rejects.toBe('gone');
});
