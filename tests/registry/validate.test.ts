import { builder, key, listOf, oneOf, optional, Registry, subtypeOf, toMermaid } from 'factory-registry';
import { delay, inject, injectable } from 'tsyringe';
import { buildError } from '../support/errors';

class Order {}
class Line {}
class Gift extends Line {}
class Fee extends Line {}
class Address {}
class Price {}

const made = jest.fn();
@injectable()
class Catalogue {
  constructor(@inject('db') db, @inject('log', { isOptional: true }) log, registry: Registry) {
    made(db, log, registry);
  }
}
class GiftFactory {
  constructor(catalogue, tenant) {
    made(catalogue, tenant);
  }
  build() {
    made();
  }
}

let registry: Registry;
beforeEach(() => {
  made.mockClear();
  registry = new Registry()
    .register(Order, builder(Order).field('lines', listOf(Line)).field('to', optional(Address)))
    .register(Line, subtypeOf(Line, 'type'))
    .register(Gift, GiftFactory, { tag: 'gift', inject: [Catalogue, 'tenant'], uses: [Price] });
});

describe('validate', () => {
  test('reports every missing factory, missing service and tag clash in one error', () => {
    class Bolt {}
    class Nut {}
    for (const type of [Bolt, Nut]) registry.register(type, made, { tag: 'part' });
    registry.register(key('Anything'), oneOf('kind', { part: subtypeOf(Object, 'type') }, { fallback: Fee }));
    const { issues } = buildError(() => registry.validate());
    expect(issues.map(({ code, message }) => `${code} ${message}`)).toEqual([
      expect.stringMatching(/^MISSING_FACTORY for Gift: no factory is registered for Price/),
      expect.stringMatching(/^MISSING_FACTORY for Anything: no factory is registered for Fee/),
      expect.stringMatching(
        /^MISSING_FACTORY for Address \| undefined: no factory is registered for Address/,
      ),
      expect.stringMatching(
        /^INJECTION_FAILED .*GiftFactory.*\(db\) of Catalogue: no service is registered as "db"/,
      ),
      expect.stringMatching(
        /^INJECTION_FAILED .*\(tenant\) of GiftFactory: no service is registered as "tenant"/,
      ),
      expect.stringMatching(/^DUPLICATE_TAG Bolt and Nut share the tag "part"/),
    ]);
  });

  test('passes in a scope that has what the root lacks, and makes nothing', () => {
    const scope = registry.register(Price, made).register(Address, made).createScope();
    scope.container.register('db', { useFactory: made }).register('tenant', { useValue: 't' });
    scope.validate();
    expect(made).not.toHaveBeenCalled();
    expect(buildError(() => registry.validate()).issues).toHaveLength(2);
  });

  test('knows that a singleton cannot have what only a scope has', () => {
    const scope = registry.register(Price, made).register(Address, made).createScope();
    scope.container.register('db', { useValue: 1 }).register('tenant', { useValue: 't' });
    registry.container.registerSingleton(Catalogue);
    expect(buildError(() => scope.validate()).message).toMatch(/1 problem\n.*"db"/);
  });

  test('finds a cycle, and looks through aliases and delay', () => {
    const other = new Registry().register(Gift, GiftFactory, { inject: ['loop', delay(() => Catalogue)] });
    other.container
      .register('loop', { useToken: 'hen' })
      .register('hen', Catalogue)
      .register('db', { useToken: 'loop' });
    const { issues } = buildError(() => other.validate());
    expect(issues[0].message).toMatch(/cycle, "loop" → Catalogue → "db" → "loop"/);
    other.container.register('hen', { useValue: 1 }).register('db', { useToken: 'gone' });
    expect(buildError(() => other.validate()).message).toMatch(/1 problem\n.*\(tenant\).*"gone"/);
  });

  test('stops at 100 issues, as a build does', () => {
    const uses = Array.from({ length: 150 }, (_, index) => key(`k${index}`));
    expect(buildError(() => new Registry().register(Order, made, { uses }).validate()).issues).toHaveLength(
      100,
    );
  });
});

describe('describe and toMermaid', () => {
  test('the description is plain JSON', () => {
    const description = registry.describe();
    expect(JSON.parse(JSON.stringify(description))).toEqual(description);
    expect(description.tokens[2]).toStrictEqual({
      id: 2,
      name: 'Gift',
      missing: false,
      factory: 'GiftFactory',
      lifetime: 'scoped',
      tags: ['gift'],
      services: ['Catalogue', '"tenant"'],
      uses: [{ id: 5 }],
    });
    expect(made).not.toHaveBeenCalled();
  });

  test('the diagram has parts, tags, services and what is missing', () => {
    expect(
      toMermaid(registry.describe())
        .split('\n')
        .map((line) => line.trim()),
    ).toEqual(
      expect.arrayContaining([
        'flowchart LR',
        't0["Order<br>builder#40;Order#41;"]',
        't2["Gift<br>GiftFactory"]',
        't5["Price<br>no factory"]',
        's0(["Catalogue"])',
        't0 -->|"lines"| t3',
        't1 -->|"gift"| t2',
        't2 -.-> s0',
      ]),
    );
  });

  test.each([
    '"] --> x["',
    '<img src=x onerror=y>',
    '`**a**`',
    'a\nclick t0 call b()',
    '%%{init: {}}%%',
    '#quot;',
    '|',
    'direction TB',
    '',
  ])('the name %j stays text', (name) => {
    const token = key(name);
    const lines = toMermaid(new Registry().register(token, oneOf('t', { [name]: token })).describe())
      .trim()
      .split('\n');
    const [, node, edge] = lines.map((line) => /"(.*?)(<br>.*)?"/.exec(line)?.[1]);
    expect(lines).toHaveLength(3);
    for (const label of [node, edge]) {
      expect(label).toMatch(/^([a-z\d ]|#\d+;)+$/i);
      expect(label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code)).trim()).toBe(name);
    }
  });

  test.each([
    ['$$x$$', '#36;#8288;#36;x#36;#8288;#36;'],
    ['fa:fa-car', 'fa#58;#8288;fa#45;car'],
    ['a\\nb', 'a#92;#8288;nb'],
  ])('%j, which Mermaid would read as markup even from entities, is parted invisibly', (name, label) => {
    expect(toMermaid(new Registry().register(key(name), made).describe())).toContain(`t0["${label}<br>`);
  });

  test('two tokens with one name are two boxes', () => {
    const other = new Registry().register(key('Twin'), made).register(key('Twin'), made);
    expect(toMermaid(other.describe()).match(/t\d\["Twin/g)).toEqual(['t0["Twin', 't1["Twin']);
  });
});
