import * as lib from 'factory-registry';
import { z } from 'zod';
import { tuple } from '../support/builds';
import { fail, placesOf, rejectionOf } from '../support/errors';

const { attempt, builder, construct, family, field, key, listOf, model, named, objectOf, pipe, Registry } =
  lib;

let registry, made;
const make = (value) => (made.push(value), value);
class Made {
  constructor(...parts) {
    make(parts);
  }
}
beforeEach(() => {
  made = [];
  registry = new Registry({ strict: true });
  registry.container.register('db', { useFactory: () => make('db') });
});

/** The places of the issues. It fails the test if any user code that makes a product has run. */
async function issuesOf(token, input) {
  const places = await registry.validateInput(token, input).then(() => [], placesOf);
  expect(made).toEqual([]);
  return places;
}

test('every bad setting of every plugin is listed, and no plugin is made', async () => {
  const Sink = family('Sink', 'type');
  class FileFactory {
    constructor() {
      make('factory');
    }
    build = make;
  }
  registry.register(named(Sink, 'file'), FileFactory, {
    schema: z.object({ path: z.string() }),
    dispose: make,
  });
  const config = objectOf({ port: Number, sinks: listOf(Sink) }, { exact: true });
  const sinks = [{ type: 'file', path: 'a' }, { type: 'file' }, { type: 'fiel' }];
  expect(await issuesOf(config, { port: 1, sinks: sinks.slice(0, 1) })).toEqual([]);
  expect(await issuesOf(config, { port: 'x', sinks, more: 1 })).toEqual([
    ['INVALID_INPUT', 'port'],
    ['INVALID_INPUT', 'sinks', 1, 'path'],
    ['UNKNOWN_TAG', 'sinks', 2, 'type'],
    ['INVALID_INPUT', 'more'],
  ]);
  await registry.dispose();
  expect(made).toEqual([]);
});

class Counted extends model({ n: Number }) {
  other = make('model');
}
const n = field('n', Number);
test.each([
  ['a construct', construct(Made, [n, lib.service('db')])],
  ['a builder', builder(Made).field('n', Number).compute('c', make).part('p', String, make)],
  ['a model', Counted],
  ['a computed value', objectOf({ n: Number }, { computed: { c: [Number, make] } })],
  ['a function step, and the step after it', pipe(n, make, String)],
  ['a key', tuple(n, key('Key', make))],
  [
    'withId and refTo',
    tuple(lib.withId(n, Counted), lib.withId(n, Counted), field('to', lib.refTo(Counted))),
  ],
])('%s is not made, and its parts are checked', async (_name, token) => {
  expect(await issuesOf(token, { n: 1, to: 7 })).toEqual([]);
  expect(await issuesOf(token, { n: 'x', to: 7 })).toEqual([['INVALID_INPUT', 'n']]);
});

test('codecs, defaults and async schemas run, and a check sees their results', async () => {
  const entries = {
    from: lib.withDefault(Number, 5),
    to: lib.codec(String, { decode: (text) => text.length }),
    name: z.string().refine(async (name) => name !== 'taken'),
  };
  const check = ({ from, to }) => void (from < to || fail(new lib.InputError('empty', { at: 'to' })));
  for (const token of [
    objectOf(entries, { check }),
    model(entries, { check, computed: { c: [Number, make] } }),
  ]) {
    expect(await issuesOf(token, { to: 'six...', name: 'a' })).toEqual([]);
    expect(await issuesOf(token, { to: 'two', name: 'a' })).toEqual([['INVALID_INPUT', 'to']]);
    expect(await issuesOf(token, { to: 'six...', name: 'taken' })).toEqual([['INVALID_INPUT', 'name']]);
  }
});

test('a check is skipped if it needs a product, as a part, under attempt or through its context', async () => {
  const refuse = () => fail(new lib.InputError('refused'));
  const building = async (_parts, context) => {
    try {
      await context.buildAsync(Counted, { n: 1 });
    } catch {
      refuse();
    }
  };
  for (const token of [
    objectOf({ a: Counted }, { check: refuse }),
    objectOf({ a: attempt(Counted) }, { check: refuse }),
    objectOf({}, { check: building }),
  ])
    expect(await issuesOf(token, { a: { n: 1 } })).toEqual([]);
});

test('a wrapper function is not called, and the token inside it is checked', async () => {
  registry.wrap(Counted, () => make);
  expect(await issuesOf(Counted, { n: 'x' })).toEqual([['INVALID_INPUT', 'n']]);
  registry.wrap(Counted, (inner) => field('wrapped', inner));
  expect(await issuesOf(Counted, { wrapped: { n: 'x' } })).toEqual([['INVALID_INPUT', 'wrapped', 'n']]);
});

test('a schema from schemaFor is skipped, as a token and as an option', async () => {
  const [schema, Checked] = [registry.schemaFor(Counted), key('Checked')];
  registry.register(Checked, make, { schema });
  expect(await issuesOf(tuple(schema, Checked, builder(Made).from(schema)), { n: 'x' })).toEqual([]);
});

test("it uses the scope's registrations and limits, and leaves later builds as they are", async () => {
  const Port = key('Port');
  const scope = registry.createScope().configure({ maxItems: 1 }).register(Port, z.number());
  expect((await rejectionOf(scope.validateInput(listOf(Port), [1, 2]))).code).toBe('TOO_LARGE');
  expect((await rejectionOf(registry.validateInput(Port, 1))).code).toBe('MISSING_FACTORY');
  await scope.validateInput(Counted, { n: 1 });
  expect(scope.build(Counted, { n: 1 }).n).toBe(1);
  await scope.dispose();
  expect((await rejectionOf(scope.validateInput(Port, 1))).code).toBe('DISPOSED');
});
