import * as lib from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, placesOf, registrationError } from '../support/errors';

const { discriminator, factory, family, key, listOf, model, named, objectOf, oneOf, Registry, variant } = lib;

let registry;
beforeEach(() => (registry = new Registry({ strict: true })));

describe('named', () => {
  const Format = key('Format');

  test('gives one key for a token and a tag, compared as text', () => {
    expect(named(Format, 1)).toBe(named(Format, '1'));
    expect(new Set([named(Format, 'a'), named(Format, 'b'), named(key('Format'), 'a')]).size).toBe(3);
  });

  test('is an ordinary token, with services and the options of a factory', () => {
    @factory(named(Format, 'csv'), { registry, inject: ['separator'], schema: z.array(z.string()) })
    class Csv {
      constructor(readonly separator) {}
      build(cells) {
        return cells.join(this.separator);
      }
    }
    registry.container.register('separator', { useValue: ';' });
    expect(registry.build(named(Format, 'csv'), ['a', 'b'])).toBe('a;b');
    expect(placesOf(buildError(() => registry.build(named(Format, 'csv'), [1])))).toEqual([
      ['INVALID_INPUT', 0],
    ]);
    expect([named(Format, 'csv'), named(Format, 'tsv'), Format].map((each) => registry.has(each))).toEqual([
      true,
      false,
      false,
    ]);
    expect(registrationError(() => registry.register(named(Format, 'csv'), () => '')).code).toBe(
      'DUPLICATE_FACTORY',
    );
  });

  test('with no factory names the nearest and the known tags, and keeps the text harmless', () => {
    registry.register(named(Format, 'json'), () => 1).register(named(Format, 'yaml'), () => 2);
    expect(buildError(() => registry.build(named(Format, 'jsno'), 0))).toMatchObject({
      code: 'MISSING_FACTORY',
      message: expect.stringContaining('named(Format, "jsno"). Did you mean "json"? Known tags: json, yaml'),
    });
    const { message } = buildError(() => registry.build(named(Format, 'a\nb'.repeat(9_000)), 0)).issues[0];
    expect([message.length < 300, message.includes('\n')]).toEqual([true, false]);
    expect(buildError(() => registry.build(Format, 0)).message).toMatch(
      /named\(Format, "json"\).*family\(\)/,
    );
  });

  test('refuses a bad token or tag at once', () => {
    expect(() => named(undefined, 'a')).toThrow(/circular import/);
    for (const tag of [undefined, null, {}, ['a']]) expect(() => named(Format, tag)).toThrow(/a tag must be/);
  });

  test('is the fix that a tag on a key and a second factory name', () => {
    registry.register(Format, () => 1);
    expect(() => registry.register(key('Other'), () => 1, { tag: 'a' })).toThrow(/named\(key, tag\)/);
    expect(() => registry.register(Format, () => 2)).toThrow(/named\(token, name\)/);
  });
});

describe('family', () => {
  const Sink = family('Sink', 'type');
  class FileSink extends model({ path: String }, { exact: true }) {}
  beforeEach(() => {
    registry.register(named(Sink, 'file'), FileSink);
    registry.register(named(Sink, 'udp'), ({ port }) => ({ port }), { schema: z.object({ port: z.int() }) });
  });

  test('builds the named factory of each tag, and reports issues at their paths', async () => {
    const inputs = [
      { type: 'file', path: 'a' },
      { type: 'udp', port: 1 },
    ];
    expect(await outcomeOf(listOf(Sink), inputs, registry)).toStrictEqual([
      new FileSink({ path: 'a' }),
      { port: 1 },
    ]);
    const bad = [{ ...inputs[0], mode: 1 }, { type: 'udp' }];
    expect(await outcomeOf(listOf(Sink), bad, registry)).toEqual(invalidAt([0, 'mode'], [1, 'port']));
  });

  test('has the errors of subtypeOf', () => {
    const error = buildError(() => registry.build(listOf(Sink), [{ type: 'fiel' }, {}]));
    expect(placesOf(error)).toEqual([
      ['UNKNOWN_TAG', 0, 'type'],
      ['MISSING_TAG', 1, 'type'],
    ]);
    expect(error.message).toContain('Did you mean "file"? Known tags: file, udp');
  });

  test('takes a function and a fallback, and may be a variant of another family', () => {
    const Url = family('Url', (text) => text.split(':')[0], { fallback: key('Plain', () => 'plain') });
    registry.register(named(Url, 'ftp'), () => 'ftp');
    expect(registry.build(listOf(Url), ['ftp://a', 'b'])).toEqual(['ftp', 'plain']);
    const Plugin = family('Plugin', 'kind');
    registry.register(named(Plugin, 'sink'), Sink);
    expect(registry.build(Plugin, { kind: 'sink', type: 'udp', port: 2 })).toEqual({ port: 2 });
  });

  test('follows a scope, and a name that is registered or removed later', () => {
    const scope = registry.createScope().register(named(Sink, 'udp'), () => 'mock');
    const input = { type: 'udp', port: 1 };
    expect([scope.build(Sink, input), registry.build(Sink, input)]).toEqual(['mock', { port: 1 }]);
    registry.register(named(Sink, 'null'), () => 'null').unregister(named(Sink, 'udp'));
    expect([scope.build(Sink, { type: 'null' }), registry.tryBuild(Sink, input).error.code]).toEqual([
      'null',
      'UNKNOWN_TAG',
    ]);
  });

  test('is serialized, and described in JSON Schema', () => {
    const { anyOf, $defs } = registry.jsonSchemaFor(Sink);
    expect(anyOf[1]).toMatchObject({ properties: { type: { const: 'udp' }, port: { type: 'integer' } } });
    expect($defs.FileSink_type_file.required).toEqual(expect.arrayContaining(['type', 'path']));
    const sink = new FileSink({ path: 'a' });
    expect(lib.toPlain(Sink, sink, { registry })).toEqual({ type: 'file', path: 'a' });
    expect(lib.toPlain(named(Sink, 'file'), sink, { registry })).toEqual({ path: 'a' });
  });

  test('reads a nested form', () => {
    const form = new URLSearchParams('sinks[0].type=file&sinks[0].path=a');
    expect(registry.build(lib.fromText(objectOf({ sinks: listOf(Sink) })), form).sinks).toEqual([
      { path: 'a' },
    ]);
  });

  test('hides a variant that is a service', () => {
    registry
      .register(named(Sink, 'db'), lib.service('db'))
      .container.register('db', { useValue: { url: 'x' } });
    const built = registry.build(objectOf({ sink: Sink }), { sink: { type: 'db' } });
    expect([built.sink, Object.keys(built)]).toEqual([{ url: 'x' }, []]);
  });

  test('is validated and described with its variants', () => {
    const { tokens } = registry.describe();
    const uses = tokens.find(({ name }) => name === 'Sink').uses;
    expect(uses.map(({ id, as }) => [as, tokens[id].name, tokens[id].tags])).toEqual([
      ['file', 'named(Sink, "file")', ['file']],
      ['udp', 'named(Sink, "udp")', ['udp']],
    ]);
    registry.validate();
    registry.register(named(Sink, 'alias'), named(Sink, 'flie'));
    expect(buildError(() => registry.validate()).message).toContain('Did you mean "file"?');
  });

  test('refuses bad arguments at once', () => {
    expect(() => family(FileSink, 'type')).toThrow(/expected a name.*@discriminator/);
    expect(() => family('Sink')).toThrow(/give a field name or a function/);
  });
});

describe('a class family', () => {
  let Shape, Circle;
  beforeEach(() => {
    Shape = discriminator('type', { registry })(class Shape extends model({}) {});
    Circle = variant('circle', { registry })(class Circle extends model(Shape, { r: Number }) {});
  });
  const circle = { type: 'circle', r: 1 };

  test('chooses among named factories too, whose products need not be instances', async () => {
    registry.register(named(Shape, 'dot'), () => ({ dot: true })).register(named(Shape, 'disc'), Circle);
    expect(
      await outcomeOf(listOf(Shape), [circle, { type: 'dot' }, { type: 'disc', r: 2 }], registry),
    ).toStrictEqual([new Circle({ r: 1 }), { dot: true }, new Circle({ r: 2 })]);
    expect([registry.typeFor(Shape, 'circle'), registry.typeFor(Shape, 'dot')]).toEqual([Circle, undefined]);
  });

  test("still has its subclasses' products checked in strict mode", () => {
    registry.register(named(Shape, 'dot'), () => ({})).register(Circle, () => ({}));
    expect(buildError(() => registry.build(Shape, circle)).message).toContain('an instance of Circle');
  });

  test('lets a name stand for a tagged subclass', () => {
    expect(registry.build(named(Shape, 'circle'), { r: 1 })).toStrictEqual(new Circle({ r: 1 }));
    expect(registry.has(named(Shape, 'circle'))).toBe(true);
  });

  test('refuses a tag that is taken, in either order, unless a priority decides', () => {
    const [make, Dot] = [() => 'named', class Dot extends Shape {}];
    registry.register(named(Shape, 'dot'), make);
    for (const clash of [
      () => registry.register(named(Shape, 'circle'), make),
      () => variant('dot', { registry })(Dot),
    ])
      expect(registrationError(clash).code).toBe('DUPLICATE_TAG');
    registry.register(named(Shape, 'circle'), make, { priority: 1 });
    variant('dot', { registry, priority: 1 })(Dot);
    expect(registry.build(listOf(Shape), [circle, { type: 'dot' }])).toStrictEqual(['named', new Dot()]);
    expect(registry.build(named(Shape, 'dot'), {})).toBeInstanceOf(Dot);
  });

  test('with no discriminator has no silent winner behind a name', () => {
    class Base {}
    for (const Type of [class A extends Base {}, class B extends Base {}])
      registry.register(Type, () => new Type(), { tag: 'x' });
    expect(buildError(() => registry.build(named(Base, 'x'), 0)).code).toBe('DUPLICATE_TAG');
  });
});

describe('variantsOf', () => {
  test("lists the tags in the order of registration, a parent's first", () => {
    class Base {}
    class Sub extends Base {}
    const scope = registry
      .createScope()
      .register(named(Base, 'scoped'), () => 0)
      .register(named(Base, 2), () => 0);
    registry.register(named(Base, 'z'), () => 0).register(Sub, () => new Sub(), { tag: 2 });
    registry.register(named(Base, 'a'), () => 0).register(named(Base, 'z'), () => 1, { priority: 1 });
    expect([registry.variantsOf(Base), scope.variantsOf(Base)]).toEqual([
      ['z', '2', 'a'],
      ['z', '2', 'a', 'scoped'],
    ]);
    registry.unregister(named(Base, 'z'));
    registry
      .register(named(Base, 'z'), () => 0)
      .variantsOf(Base)
      .pop();
    expect(registry.variantsOf(lib.subtypeOf(Base, 'type'))).toEqual(['2', 'a', 'z']);
  });

  test('tells apart two families with one name, and is empty for any other token', () => {
    const [first, second] = [family('Sink', 'type'), family('Sink', 'type')];
    registry.register(named(first, 'a'), () => 0);
    expect([first, second, Number].map((each) => registry.variantsOf(each))).toEqual([['a'], [], []]);
    expect(registrationError(() => registry.variantsOf('Sink')).code).toBe('INVALID_TOKEN');
  });

  test('of a oneOf has its listed tags and its named factories, which it builds', () => {
    const Value = oneOf('type', { a: key('A', () => 'a'), b: key('B', () => 'b') });
    registry.register(named(Value, 'c'), () => 'c').register(named(Value, 'a'), () => 'mock');
    const tags = registry.variantsOf(Value);
    expect(tags).toEqual(['a', 'b', 'c']);
    expect(tags.map((type) => registry.build(Value, { type }))).toEqual(['mock', 'b', 'c']);
    expect(registry.build(named(Value, 'b'), 0)).toBe('b');
  });
});

test('a second factory for a name is told that the name is taken', () => {
  const name = named(family('Sink', 'type'), 'a');
  function first() {}
  registry.register(name, first);
  expect(registrationError(() => registry.register(name, () => 2)).message).toBe(
    'Cannot register a factory: the name "a" of Sink is taken by first. ' +
      'Choose another name. To override the name, pass a higher priority or replace: true',
  );
});

describe("a variant's schema that refuses unknown keys", () => {
  const Sink = family('Sink', 'type');
  const errorWith = (schema, input) =>
    registry.register(named(Sink, 'a'), (valid) => valid, { schema }).tryBuild(listOf(Sink), [input]).error;

  test.each([
    ['zod', z.strictObject({ n: z.number() })],
    ['valibot', v.strictObject({ n: v.number() })],
  ])("is told to declare the tag's field, with %s", (_name, schema) => {
    const error = errorWith(schema, { type: 'a', n: 1 });
    expect([error.code, error.isInputError]).toEqual(['FACTORY_FAILED', false]);
    expect(error.message).toContain('refuses the field "type", which holds the tag. Declare that field');
  });

  test('still blames the input for another key', () => {
    const schema = z.strictObject({ type: z.string(), n: z.number() });
    expect(placesOf(errorWith(schema, { type: 'a', n: 1, more: 1 }))).toEqual([['INVALID_INPUT', 0]]);
  });
});
