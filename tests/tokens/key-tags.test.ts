import {
  attempt,
  discriminator,
  family,
  field,
  fromText,
  key,
  lazy,
  listOf,
  model,
  named,
  objectOf,
  oneOf,
  optional,
  recordOf,
  Registry,
  responseSchemaFor,
  subtypeOf,
  toPlain,
  variant,
  withDefault,
} from 'factory-registry';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, placesOf, registrationError } from '../support/errors';
import { checkerFor, DRAFTS } from '../support/json-schema';

const ONLY_KEY = { tag: 'onlyKey' };
const OWN_KEY = { tag: 'ownKey', separator: '/' };
const File = objectOf({ path: String }, { exact: true });
const Console = objectOf({ color: withDefault(Boolean, false) }, { exact: true });
const sinkBy = (by, options?) => oneOf(by, { file: File, console: Console }, options);
const Other = key('Other', (settings, { path }) => ({ name: path.at(-1), settings }));

let registry: Registry;
beforeEach(() => (registry = new Registry()));

describe('onlyKey', () => {
  const Sinks = listOf(sinkBy(ONLY_KEY));

  test('gives the variant only its settings, and {} for null or a bare name', async () => {
    const input = [{ file: { path: 'a' } }, { console: null }, 'console', { console: { color: true } }];
    expect(await outcomeOf(Sinks, input)).toStrictEqual([
      { path: 'a' },
      { color: false },
      { color: false },
      { color: true },
    ]);
  });

  test('reports each fault at its place', async () => {
    const input = [
      {},
      { file: {}, console: {} },
      { fiel: {} },
      'consol',
      'file',
      { console: { x: 1 } },
      7,
      null,
    ];
    expect((await outcomeOf(Sinks, input)).places).toStrictEqual([
      ['MISSING_TAG', 0],
      ['INVALID_INPUT', 1],
      ['UNKNOWN_TAG', 2, 'fiel'],
      ['UNKNOWN_TAG', 3],
      ['INVALID_INPUT', 4, 'file', 'path'],
      ['INVALID_INPUT', 5, 'console', 'x'],
      ['INVALID_INPUT', 6],
      ['INVALID_INPUT', 7],
    ]);
    const { issues } = buildError(() => registry.build(Sinks, input));
    expect(issues[1].message).toBe('expected one key, with its settings under it, got file, console');
    expect(issues[3].message).toMatch(/Did you mean "console"/);
  });

  test('keeps an unknown text out of the issue under quoteInput: false', () => {
    const { issues } = buildError(() => new Registry({ quoteInput: false }).build(Sinks, ['hunter2']));
    expect(JSON.stringify(issues)).not.toContain('hunter2');
  });

  test('gives a fallback the settings, with the name in the path', async () => {
    expect(await outcomeOf(listOf(sinkBy(ONLY_KEY, { fallback: Other })), [{ x: 1 }, 'y', {}])).toStrictEqual(
      [
        { name: 'x', settings: 1 },
        { name: 'y', settings: {} },
        { name: 2, settings: {} },
      ],
    );
  });

  test('treats the names of Object.prototype as unknown', async () => {
    const input = JSON.parse('[{ "__proto__": {} }, "constructor"]');
    expect((await outcomeOf(Sinks, input)).places.map(([code]) => code)).toEqual([
      'UNKNOWN_TAG',
      'UNKNOWN_TAG',
    ]);
  });

  test('reports a getter that throws at its key', async () => {
    const input = Object.defineProperty({}, 'file', { enumerable: true, get: () => JSON.parse('{') });
    expect((await outcomeOf(Sinks, [input])).places).toEqual([['FACTORY_FAILED', 0, 'file']]);
  });

  test('lets a family hold itself, which is no loop, and stops at cyclic input', async () => {
    const Rule = family('Rule', ONLY_KEY);
    registry
      .register(
        named(Rule, 'not'),
        lazy(() => Rule),
      )
      .register(named(Rule, 'all'), () => 'all');
    registry.validate();
    expect(await outcomeOf(Rule, { not: { not: 'all' } }, registry)).toBe('all');
    const cyclic = {};
    cyclic.not = cyclic;
    expect(buildError(() => registry.build(Rule, cyclic)).code).toBe('TOO_DEEP');
  });

  test('is accepted by an exact object that hands it the same input', async () => {
    const Wrapped = objectOf({ sink: field([], sinkBy(ONLY_KEY)) }, { exact: true });
    expect(await outcomeOf(Wrapped, { file: { path: 'a' } })).toStrictEqual({ sink: { path: 'a' } });
    expect(await outcomeOf(Wrapped, { file: { path: 'a', file: 1 } })).toEqual(invalidAt(['file', 'file']));
  });

  test('reads forms', async () => {
    const Form = fromText(objectOf({ main: sinkBy(ONLY_KEY), more: Sinks }));
    const form = new URLSearchParams('main=console&more[0].file.path=a&more[1].console.color=on');
    expect(await outcomeOf(Form, form)).toStrictEqual({
      main: { color: false },
      more: [{ path: 'a' }, { color: true }],
    });
    expect(await outcomeOf(fromText(sinkBy(ONLY_KEY)), { 'file.path': 'a' })).toStrictEqual({ path: 'a' });
  });
});

describe('ownKey', () => {
  const Sinks = recordOf(sinkBy(OWN_KEY));

  test('takes the tag from the key, up to the first separator', async () => {
    expect(await outcomeOf(Sinks, { 'file/a/b': { path: 'a' }, console: null })).toStrictEqual({
      'file/a/b': { path: 'a' },
      console: { color: false },
    });
  });

  test('takes the whole key if there is no separator', async () => {
    const { places } = await outcomeOf(recordOf(sinkBy({ tag: 'ownKey' })), { console: {}, 'console/b': {} });
    expect(places).toEqual([['UNKNOWN_TAG', 'console/b']]);
  });

  test('reports an unknown name with the nearest one, and unknown settings', () => {
    const error = buildError(() => registry.build(Sinks, { 'fiel/a': {}, console: { console: 1 } }));
    expect(placesOf(error)).toEqual([
      ['UNKNOWN_TAG', 'fiel/a'],
      ['INVALID_INPUT', 'console', 'console'],
    ]);
    expect(error.issues[0].message).toMatch(/unknown tag "fiel"\. Did you mean "file"/);
  });

  test('has no tag at the root or in a list', async () => {
    expect((await outcomeOf(sinkBy(OWN_KEY), {})).places).toEqual([['MISSING_TAG']]);
    expect((await outcomeOf(listOf(sinkBy(OWN_KEY)), [{}])).places).toEqual([['MISSING_TAG', 0]]);
  });

  test('does not build a variant for an absent field', async () => {
    expect(await outcomeOf(objectOf({ console: sinkBy(OWN_KEY) }), {})).toEqual(invalidAt(['console']));
    expect(await outcomeOf(objectOf({ console: optional(sinkBy(OWN_KEY)) }), {})).toEqual({});
  });

  test('finds its key through other tokens', async () => {
    const token = recordOf(attempt(lazy(() => sinkBy(OWN_KEY))));
    expect(await outcomeOf(token, { console: null })).toEqual({
      console: { ok: true, value: { color: false } },
    });
  });

  test('reads forms', async () => {
    expect(await outcomeOf(fromText(Sinks), { 'file/a.path': 'a', 'console.color': 'on' })).toStrictEqual({
      'file/a': { path: 'a' },
      console: { color: true },
    });
  });
});

describe.each([
  [ONLY_KEY, listOf, [{ disk: { path: 'a' } }]],
  [OWN_KEY, recordOf, { 'disk/main': { path: 'a' } }],
])('%j', (by, collectionOf, input) => {
  function declare() {
    @discriminator(by, { registry })
    class Store extends model({}) {}
    @variant('disk', { registry })
    class Disk extends model(Store, { path: String }, { exact: true }) {}
    return { Store, Disk };
  }

  test('chooses a subclass, with @discriminator and subtypeOf', async () => {
    const { Store, Disk } = declare();
    for (const token of [Store, subtypeOf(Store, by)])
      expect(Object.values(await outcomeOf(collectionOf(token), input, registry))).toStrictEqual([
        new Disk({ path: 'a' }),
      ]);
    registry.validate();
    expect(registry.describe().tokens[0].uses.map(({ as }) => as)).toEqual(['disk']);
  });

  test('is refused by toPlain, which still writes a variant as its settings', () => {
    const { Store, Disk } = declare();
    const disk = new Disk({ path: 'a' });
    expect(() => toPlain(Store, disk, { registry })).toThrow(
      `chosen by { tag: '${by.tag}' }, has no way back`,
    );
    expect(toPlain(Disk, disk, { registry })).toStrictEqual({ path: 'a' });
    const { jsonSchema } = responseSchemaFor(Store, { registry })['~standard'];
    expect(jsonSchema.output({ target: 'openapi-3.0' })).toEqual({});
  });
});

test.each([
  {},
  { tag: 'firstKey' },
  { tag: 'onlyKey', separator: '/' },
  { tag: 'ownKey', separator: '' },
  { tag: 'ownKey', seperator: '/' },
])('refuses %j as by', (by) => {
  expect(registrationError(() => family('Sink', by)).message).toMatch(/For a key, give \{ tag: 'onlyKey' \}/);
});

describe.each(DRAFTS)('the JSON Schema for %s', (target) => {
  function expectAgreement(token, inputs) {
    const passes = checkerFor(registry, token, target);
    const verdicts = inputs.map((input) => [input, registry.tryBuild(token, input).ok]);
    expect(inputs.map((input) => [input, passes(input)])).toEqual(verdicts);
    expect(new Set(verdicts.map(([, ok]) => ok)).size).toBe(2);
  }
  const fallbacks = [undefined, Console, File];
  const settings = [null, {}, { path: 'a' }, { color: true }, { path: [] }];
  const under = (names) => names.flatMap((name) => settings.map((each) => ({ [name]: each })));

  test.each(fallbacks)('agrees with a build by onlyKey (%#)', (fallback) => {
    const names = ['file', 'console', 'other'];
    expectAgreement(sinkBy(ONLY_KEY, { fallback }), [
      ...names,
      ...under(names),
      { file: {}, console: {} },
      null,
    ]);
  });

  test.each(fallbacks)('agrees with a build by ownKey (%#)', (fallback) => {
    const inputs = under(['file', 'file/', 'file/a', 'console/a/b', 'files', 'a/file']);
    expectAgreement(recordOf(sinkBy(OWN_KEY, { fallback })), inputs);
    expectAgreement(recordOf(lazy(() => sinkBy({ tag: 'ownKey' }, { fallback }))), inputs);
  });

  test('keeps a name and a separator as text', () => {
    const token = recordOf(oneOf({ tag: 'ownKey', separator: '.' }, { 'c++(x)|-': Console, 'a.b': Console }));
    expectAgreement(token, under(['c++(x)|-', 'c++(x)|-.1', 'c++(x)|-x1', 'ccx', '-', 'a.b']));
  });

  test('describes a family that holds itself', () => {
    const Sink = family('Sink', ONLY_KEY);
    registry.register(named(Sink, 'console'), Console).register(named(Sink, 'batch'), objectOf({ to: Sink }));
    expectAgreement(Sink, [{ batch: { to: { batch: { to: 'console' } } } }, { batch: { to: 'batch' } }]);
  });
});

test('the JSON Schema for OpenAPI 3.0 has only the keywords of that dialect', () => {
  const schemaOf = (token) =>
    registry.schemaFor(token)['~standard'].jsonSchema.input({ target: 'openapi-3.0' });
  const [object, text] = schemaOf(sinkBy(ONLY_KEY)).anyOf;
  expect(object).toMatchObject({ properties: { console: { nullable: true } }, additionalProperties: false });
  expect(text).toEqual({ type: 'string', enum: ['console'] });
  expect(schemaOf(recordOf(sinkBy(OWN_KEY))).additionalProperties.anyOf).toHaveLength(2);
});
