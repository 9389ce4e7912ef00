import { inspect } from 'node:util';
import * as lib from 'factory-registry';

const { field, key, lazy, listOf, model, objectOf, oneOf, optional, pipe, service } = lib;

const secret = { password: 'hunter2' };
const vault = service('vault');
const [Registered, Alias] = [key('Registered'), key('Alias')];
class Vault {}
const registry = new lib.Registry()
  .register(Registered, vault)
  .register(Alias, Registered)
  .register(Vault, vault);
registry.container.register('vault', { useValue: secret });

const withoutRegistry = [
  ['lazy', lazy(() => vault)],
  ['field([])', field([], vault)],
  ['a field', field('other', vault)],
  ['an optional field', field('id', optional(vault))],
  ['inherited', lib.inherited('id', vault)],
  ['fromText', lib.fromText(vault)],
  ['the last step of a pipe', pipe(() => 1, vault)],
  ['attempt', lib.attempt(vault)],
  ['a list', field('list', listOf(vault))],
  ['a oneOf of services', field([], oneOf('id', { 1: vault }))],
];
const withRegistry = [
  ['a registered key', Registered],
  ['a key that is registered with that key', Alias],
  ['a registered class', field([], field('id', Vault))],
  ['a oneOf with other variants', field([], oneOf('id', { 1: vault, 2: objectOf({}) }))],
  [
    'such a oneOf with every registration',
    field([], oneOf('id', { 1: service('vault', { all: true }), 2: String })),
  ],
  ['such a oneOf in an attempt', field([], lib.attempt(oneOf('id', { 1: vault, 2: String })))],
  ['such a oneOf with a list', field([], oneOf('id', { 1: field('list', listOf(vault)), 2: String }))],
];

function expectHidden(product) {
  expect(JSON.stringify(product)).toBe('{"id":1}');
  expect(inspect(product, { depth: null })).not.toContain('hunter2');
  expect(JSON.stringify(product.vault)).toContain('hunter2');
}

describe.each([...withoutRegistry, ...withRegistry])(
  'a service that an entry reaches through %s',
  (_name, token) => {
    const entries = { id: Number, vault: token };

    test.each([
      ['an objectOf', objectOf(entries)],
      ['a model', class extends model(entries) {}],
      ['a model that overrides a visible entry', class extends model(model({ vault: String }), entries) {}],
    ])('is hidden in %s', async (_kind, object) => {
      const input = { id: 1, list: [0], vault: 0 };
      expectHidden(registry.build(object, input));
      expectHidden(await registry.buildAsync(object, input));
    });
  },
);

test.each(withoutRegistry)('new hides a service that an entry reaches through %s', (_name, token) => {
  expectHidden(new (model({ id: Number, vault: token }))({ id: 1, vault: secret }));
});

test('the output schema leaves a hidden service out', () => {
  const { jsonSchema } = registry.schemaFor(objectOf({ id: Number, a: lazy(() => vault), b: Registered }))[
    '~standard'
  ];
  expect(Object.keys(jsonSchema.output({ target: 'draft-07' }).properties)).toEqual(['id']);
});

test('data stays visible beside and behind a service', () => {
  const token = objectOf({
    length: pipe(vault, ({ password }) => password.length, Number),
    other: field([], oneOf('id', { 1: vault, 2: objectOf({ id: Number }) })),
  });
  expect(JSON.stringify(registry.build(token, { id: 2 }))).toBe('{"length":7,"other":{"id":2}}');
});

test('a variant stays visible if it hides its own service, or has a field that equals a service', () => {
  const scope = registry.createScope();
  scope.container.registerInstance('tenant', 'north');
  const variant = objectOf({ region: String, tenant: service('tenant'), vault });
  const token = objectOf({ other: field([], oneOf('id', { 1: vault, 2: variant })) });
  expect(JSON.stringify(scope.build(token, { id: 2, region: 'north' }))).toBe('{"other":{"region":"north"}}');
});
