import { build, buildAsync, field, key, listOf, pipe, Registry, tryBuild } from 'factory-registry';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, fail, rejectionOf } from '../support/errors';

const Settings = field('port', Number);
const settings = { port: 'postgres://admin:pw@db' };
const failed = { places: [['FACTORY_FAILED', 0]] };
const inFactory = (make, input) => outcomeOf(listOf(key('Part', make)), [input]);

test.each([
  ['build', () => build(Settings, settings)],
  ['tryBuild', () => fail(tryBuild(Settings, settings).error)],
  ['a build of one value', () => build(Number, settings.port)],
  ['a build of a copy', (input) => build(Settings, { ...input })],
])("the failure of %s on other input is the program's", async (_name, make) => {
  expect(await inFactory(make, { port: 'x' })).toEqual(failed);
});

test('its cause is that error, also after an await', async () => {
  const error = await rejectionOf(
    buildAsync(
      key('Part', () => buildAsync(Settings, settings)),
      {},
    ),
  );
  expect([error.code, error.isInputError, error.cause.path]).toEqual(['FACTORY_FAILED', false, ['port']]);
});

class Holder {
  #inner = { port: 'x' };
  get inner() {
    return this.#inner;
  }
}

test.each([
  ['the input', (input) => input, { port: 'x' }],
  ['an object within it', (input) => input.a.b, { a: { b: { port: 'x' } } }],
  ['an item', (input) => input[1][0], [0, [{ port: 'x' }]]],
  ['the value of a Map', (input) => input.get('a'), new Map([['a', { port: 'x' }]])],
  ['the value of a getter', (input) => input.inner, new Holder()],
])("the failure of a build of %s stays the input's", async (_name, select, input) => {
  expect(await inFactory((given) => build(Settings, select(given)), input)).toEqual(invalidAt([0, 'port']));
});

test.each([
  ['an absent value', (input) => input.none, {}],
  ['a value within it', (input) => input.n, { n: 'x' }],
  ['a piece of its text', (input) => input.split(' ')[0], 'tall mm'],
])('so does that of %s', async (_name, select, input) => {
  expect(await inFactory((given) => build(Number, select(given)), input)).toEqual(invalidAt([0]));
});

test("the input of a pipe's function is the result of the step before", async () => {
  const token = pipe(String, JSON.parse, (parsed) => build(Settings, parsed));
  expect(await outcomeOf(token, '{ "port": "x" }')).toEqual(invalidAt(['port']));
});

test('the search ends on input that is cyclic, or that getters make without end', async () => {
  class Endless {
    self = this;
    get next() {
      return new Endless();
    }
    get broken() {
      return fail('no');
    }
  }
  expect(await inFactory(() => build(Settings, settings), new Endless())).toEqual(failed);
});

test('a fault of the wiring keeps its code', () => {
  const Part = key('Part', () => build(key('Unregistered'), settings));
  expect(buildError(() => new Registry().build(Part, 0)).code).toBe('MISSING_FACTORY');
});
