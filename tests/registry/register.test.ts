import { key, listOf, Registry } from 'factory-registry';
import { z } from 'zod';
import { buildError, placesOf, registrationError } from '../support/errors';

class Size {
  constructor(readonly value) {}
}

class SizeFactory {
  build(value) {
    return new Size(value);
  }
}

let registry: Registry;
beforeEach(() => (registry = new Registry()));

describe('sources', () => {
  test.each([
    ['a function', (value) => new Size(value)],
    [
      'a function declaration',
      function makeSize(value) {
        return new Size(value);
      },
    ],
    ['a factory object', new SizeFactory()],
    ['a factory class', SizeFactory],
    ['a class that inherits build', class extends SizeFactory {}],
    [
      'a class whose build is a field',
      class {
        build = (value) => new Size(value);
      },
    ],
    ['a key', key('size', (value) => new Size(value))],
    ['a schema', z.number().transform((value) => new Size(value))],
  ])('%s builds its token', (_name, source) => {
    expect(registry.register(Size, source).build(Size, 3)).toStrictEqual(new Size(3));
  });

  test('a factory object keeps its this', () => {
    registry.register(Size, {
      scale: 2,
      build(value) {
        return new Size(value * this.scale);
      },
    });
    expect(registry.build(Size, 3).value).toBe(6);
  });

  test('a key as the source follows what is registered for that key', () => {
    const Alias = key('alias', () => new Size('own'));
    registry.register(Size, Alias);
    expect(registry.build(Size, 0).value).toBe('own');
    registry.register(Alias, () => new Size('registered'));
    expect(registry.build(Size, 0).value).toBe('registered');
  });

  test('a spy on a factory class is seen after its first use, and gone once restored', () => {
    registry.register(Size, SizeFactory).build(Size, 1);
    const spy = jest.spyOn(SizeFactory.prototype, 'build').mockReturnValue(new Size('spy'));
    expect(registry.build(Size, 1).value).toBe('spy');
    spy.mockRestore();
    expect(registry.build(Size, 1).value).toBe(1);
  });

  test.each([
    [undefined, /circular import/],
    [null, /got null/],
    [{}, /got an object/],
    ['text', /got "text"/],
    [Size, /Size has no build\(input\) method/],
  ])('%p is refused as a source', (source, message) => {
    const error = registrationError(() => registry.register(Size, source));
    expect(error.code).toBe('INVALID_FACTORY');
    expect(error.message).toMatch(message);
    expect(registry.has(Size)).toBe(false);
  });

  test.each([
    [{ lifetime: 'forever' }, 'INVALID_FACTORY', /lifetime must be/],
    [{ schema: {} }, 'INVALID_FACTORY', /Standard Schema/],
    [{ tag: [{}] }, 'INVALID_FACTORY', /a tag must be/],
    [{ inject: Size }, 'INVALID_FACTORY', /inject takes an array/],
    [{ uses: Size }, 'INVALID_FACTORY', /uses takes an array/],
    [{ uses: [Size, undefined] }, 'INVALID_TOKEN', /uses\[1\].*circular import/],
  ])('the options %j are refused', (options, code, message) => {
    expect(registrationError(() => registry.register(Size, SizeFactory, options))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test('a key cannot be its own source, and a longer loop of keys ends in TOO_DEEP', () => {
    const [a, b] = [key('a'), key('b')];
    expect(registrationError(() => registry.register(a, a)).code).toBe('INVALID_FACTORY');
    expect(buildError(() => registry.register(a, b).register(b, a).build(a, 1)).code).toBe('TOO_DEEP');
  });
});

describe('tokens', () => {
  test('primitives build through converters, and falsy products count', () => {
    registry
      .register(Number, Number)
      .register(String, String)
      .register(Boolean, Boolean)
      .register(BigInt, BigInt);
    const built = [
      registry.build(Number, '0'),
      registry.build(String, ''),
      registry.build(Boolean, 0),
      registry.build(BigInt, '7'),
    ];
    expect(built).toEqual([0, '', false, 7n]);
  });

  test('a converter is given the input, and a built-in one such as Number is not confused by the context', () => {
    expect(registry.register(Number, parseFloat).build(listOf(Number), ['1.5', '2'])).toEqual([1.5, 2]);
  });

  test('tokens match by identity, and the error says so', () => {
    registry.register(Size, SizeFactory);
    const Twin = class Size {};
    expect(buildError(() => registry.build(Twin, 1)).message).toMatch(
      /Another token named Size .* by identity/,
    );
    expect(registry.register(key('k'), () => 1).has(key('k'))).toBe(false);
  });

  test('a subclass neither falls back to its parent nor is constructed', () => {
    const constructed = jest.fn();
    class Height extends Size {
      constructor() {
        super(constructed());
      }
    }
    const error = buildError(() => registry.register(Size, SizeFactory).build(Height, 1));
    expect(placesOf(error)).toEqual([['MISSING_FACTORY']]);
    expect(error.message).toMatch(/its parent Size does not build subclasses/);
    expect(constructed).not.toHaveBeenCalled();
  });

  test('a registration outranks the factory of a key, a list and a schema', () => {
    const tokens = [key('k', () => 'own'), listOf(Size), z.string()];
    for (const token of tokens) registry.register(token, () => 'registered');
    expect(tokens.map((token) => registry.build(token, []))).toEqual([
      'registered',
      'registered',
      'registered',
    ]);
  });

  test.each([undefined, null, 'Size', 3, {}, () => 1])('%p is no token', (token) => {
    expect(registrationError(() => registry.register(token, SizeFactory)).code).toBe('INVALID_TOKEN');
    expect(buildError(() => registry.build(token, 1)).code).toBe('INVALID_TOKEN');
    expect(registry.has(token)).toBe(false);
  });

  test('has is true for what is registered and for what brings its own factory', () => {
    registry.register(Size, SizeFactory);
    const tokens = [Size, key('own', () => 1), z.string(), key('bare'), Date];
    expect(tokens.map((token) => registry.has(token))).toEqual([true, true, true, false, false]);
  });
});

describe('duplicates', () => {
  class OtherFactory {
    build() {
      return new Size('other');
    }
  }

  test('a second factory is refused, both are named, and the first stays', () => {
    const error = registrationError(() => registry.register(Size, SizeFactory).register(Size, OtherFactory));
    expect(error.code).toBe('DUPLICATE_FACTORY');
    expect(error.message).toMatch(
      /OtherFactory: Size already has a different factory, SizeFactory.*replace: true/,
    );
    expect(registry.build(Size, 1).value).toBe(1);
  });

  test('the same factory again is harmless, and keeps its schema', () => {
    registry.register(Size, SizeFactory, { schema: z.number() }).register(Size, SizeFactory);
    expect(registry.build(Size, 1).value).toBe(1);
    expect(buildError(() => registry.build(Size, 'x')).code).toBe('INVALID_INPUT');
  });

  test('replace takes over, also for a factoryFor made earlier', () => {
    const toSize = registry.register(Size, SizeFactory).factoryFor(Size);
    expect([1, 2].map(toSize)).toEqual([new Size(1), new Size(2)]);
    registry.register(Size, OtherFactory, { replace: true });
    expect(toSize(1).value).toBe('other');
  });
});

test('tryBuild returns the value or the error', () => {
  expect(registry.tryBuild(Size, 1)).toMatchObject({ ok: false, error: { code: 'MISSING_FACTORY' } });
  expect(registry.register(Size, SizeFactory).tryBuild(Size, 1)).toEqual({ ok: true, value: new Size(1) });
});

test.each([0, -1, 1.5, NaN, '3'])('the limit %p is refused', (limit) => {
  expect(() => new Registry({ maxDepth: limit })).toThrow(/maxDepth must be a whole number/);
  expect(() => new Registry({ maxItems: limit })).toThrow(/maxItems must be a whole number/);
});
