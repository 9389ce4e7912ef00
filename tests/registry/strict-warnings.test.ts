import * as lib from 'factory-registry';
import { inject, injectable } from 'tsyringe';

const { discriminator, listOf, model, Registry, service, variant } = lib;

let [registry, warn] = [];
beforeEach(() => {
  registry = new Registry({ strict: true });
  registry.container.register('prices', { useValue: { of: async () => 1 } });
  warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
});
afterEach(() => warn.mockRestore());

const warnings = () => warn.mock.calls.map(([message]) => message);
const input = { type: 'cat', name: 'Tom', quantity: 3 };
class Mailer {}

const mistakes = {
  'a class field with a default': [
    () =>
      class Line extends model({ quantity: Number }) {
        quantity = 1;
      },
    /Line has a class field .* quantity\. .*withDefault\(\).*declare.*pipe\(\)/,
  ],
  'a class field with only a type': [
    () =>
      class User extends model({ name: String }) {
        name!: string;
      },
    /User has a class field .* name\./,
  ],
  'a class field over a computed value': [
    () =>
      class Line extends model({}, { computed: { total: [Number, () => 2] } }) {
        total = 0;
      },
    /replaces the built value of total/,
  ],
  'a class field that holds a promise': [
    () =>
      class Line extends model({ prices: service('prices') }) {
        cents = this.prices.of();
      },
    /Line holds a promise in the class field cents.*computed/,
  ],
  'an injected parameter': [
    () => {
      @injectable()
      class User extends model({ name: String }) {
        constructor(
          parts,
          @inject('prices') readonly prices,
        ) {
          super(parts);
        }
      }
      return User;
    },
    /User is a model, .*service\(…\)/,
  ],
  'a typed parameter in a constructor that throws without it': [
    () => {
      @injectable()
      class User extends model({ name: String }) {
        constructor(mailer: Mailer) {
          super({ name: mailer.from.name });
        }
      }
      return User;
    },
    /User is a model, .*service\(…\)/,
  ],
  'a base with tagged subclasses and no discriminator': [
    () => {
      class Pet extends model({ name: String }) {}
      @variant('cat', { registry })
      class Cat extends model(Pet, {}) {}
      return Pet;
    },
    /Pet is built as itself, .* Cat\. .*@discriminator/,
  ],
};

describe.each(Object.entries(mistakes))('%s', (_name, [make, message]) => {
  test('is reported once for the class, in any scope and any kind of build', async () => {
    const type = make();
    registry.createScope().tryBuild(listOf(type), [input, input]);
    await registry.buildAsync(type, input).catch(() => undefined);
    expect(warnings()).toEqual([expect.stringMatching(message)]);
  });

  test('is reported only once strict mode is on', () => {
    const type = make();
    registry.configure({ strict: false }).use(type).validate();
    registry.tryBuild(listOf(type), [input, input]);
    expect(warnings()).toEqual([]);
    registry.configure({ strict: true }).tryBuild(type, input);
    expect(warnings()).toHaveLength(1);
  });
});

test.each(['an injected parameter', 'a base with tagged subclasses and no discriminator'])(
  'validate reports %s',
  (name) => {
    const [make, message] = mistakes[name];
    registry.use(model({ part: make() })).validate();
    expect(warnings()).toEqual([expect.stringMatching(message)]);
  },
);

test('validate reports a family with no variant, and does not throw', () => {
  @discriminator('type', { registry })
  class Pet extends model({}) {}
  registry.validate();
  registry.validate();
  expect(warnings()).toEqual([
    expect.stringMatching(/Pet is a family with no variant\. Import .*discover\(\)/),
  ]);
});

test('a default that happens to equal the input is reported when another input shows it', () => {
  const type = mistakes['a class field with a default'][0]();
  registry.build(type, { quantity: 1 });
  expect(warnings()).toEqual([]);
  registry.build(type, { quantity: 2 });
  expect(warnings()).toHaveLength(1);
});

test('correct programs get no warning', () => {
  @discriminator('type', { registry })
  class Pet extends model({ name: String, prices: service('prices') }) {}
  @variant('cat', { registry })
  class Cat extends model(Pet, { nan: lib.key('NaN', () => NaN) }) {
    declare name: string;
    readonly label = this.name.toUpperCase();
    constructor(
      parts,
      readonly extra?: string,
    ) {
      super(parts);
    }
  }
  @variant('kitten', { registry })
  class Kitten extends Cat {}
  class Shape extends model({}) {}
  @variant('circle', { registry })
  class Circle extends Shape {}

  registry.validate();
  expect(registry.build(Pet, input).label).toBe('TOM');
  expect(registry.build(lib.subtypeOf(Shape, 'type', { fallback: Shape }), input)).toStrictEqual(new Shape());
  expect(warnings()).toEqual([]);
});

test('a class field that throws when it is read does not fail a strict build', () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  class Draft extends model({ id: Number }) {
    state = proxy;
  }
  expect(new Registry({ strict: true }).build(Draft, { id: 1 }).id).toBe(1);
});
