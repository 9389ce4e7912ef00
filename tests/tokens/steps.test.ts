import { builder, discriminator, field, nullable, oneOf, optional, Registry } from 'factory-registry';
import { z } from 'zod';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, fail, registrationError } from '../support/errors';

const plain = (options?) => builder((parts) => parts, options);
const circle = plain().field('r', Number);

describe('the steps to a tag', () => {
  const shape = oneOf(['meta', 'kind'], { circle });

  test.each([
    [{ meta: { kind: 'circle' }, r: 1 }, { r: 1 }],
    [{ meta: { kind: 'ring' } }, { places: [['UNKNOWN_TAG', 'meta', 'kind']] }],
    [{ meta: null }, { places: [['MISSING_TAG', 'meta', 'kind']] }],
    [{ meta: 'circle' }, invalidAt(['meta'])],
  ])('%j gives %j', async (input, outcome) => {
    expect(await outcomeOf(shape, input)).toEqual(outcome);
  });

  test('a family may have its tag at an index', () => {
    const registry = new Registry();
    @discriminator([0], { registry })
    class Message {}
    registry.register(class extends Message {}, ([, text]) => text, { tag: 'say' });
    expect(registry.build(Message, ['say', 'hello'])).toBe('hello');
  });

  test('a tag beside the data, or around it, leaves the path of the data', async () => {
    const beside = oneOf('kind', { circle: field('data', circle) });
    const around = oneOf((input) => Object.keys(input)[0], { Circle: field('Circle', circle) });
    expect(await outcomeOf(beside, { kind: 'circle', data: { r: 'x' } })).toEqual(invalidAt(['data', 'r']));
    expect(await outcomeOf(around, { Circle: { r: 'x' } })).toEqual(invalidAt(['Circle', 'r']));
  });
});

describe('a builder', () => {
  test('reads a field by its steps', async () => {
    const token = plain().field('x', Number, ['at', 0]).field('y', undefined, ['at', 1]);
    expect(await outcomeOf(token, { at: ['1', '2'] })).toEqual({ x: 1, y: '2' });
    expect(await outcomeOf(token, { at: 7 })).toEqual(invalidAt(['at']));
  });

  test('gives its steps the output of a schema', async () => {
    const token = plain()
      .from(z.object({ name: z.string().trim() }))
      .field('name')
      .compute('all', (input) => input);
    expect(await outcomeOf(token, { name: ' a ', more: 1 })).toEqual({ name: 'a', all: { name: 'a' } });
    expect(await outcomeOf(token, { name: 1 })).toEqual(invalidAt(['name']));
    expect(registrationError(() => plain().from(undefined)).message).toContain('a Standard Schema');
  });

  test.each([[{}], [{ price: null }], [{ price: 2 }]])(
    'with omitUndefined keeps the patch %j as it was sent',
    async (patch) => {
      const token = plain({ omitUndefined: true }).field('price', nullable(optional(Number)));
      expect(await outcomeOf(token, patch)).toStrictEqual(patch);
    },
  );

  test("with omitUndefined leaves a class's own default", () => {
    class Settings {
      retries = 3;
      constructor(parts) {
        Object.assign(this, parts);
      }
    }
    const retries = (options) =>
      builder(Settings, options).field('retries', optional(Number)).build({}).retries;
    expect([retries({ omitUndefined: true }), retries({})]).toEqual([3, undefined]);
  });

  test('of an unnamed function is called by the token that it is registered for', () => {
    class Order {}
    const registry = new Registry().register(
      Order,
      builder(() => fail(new Error('no'))),
    );
    expect(buildError(() => registry.build(Order, 0)).issues[0].message).toBe('assembling Order failed: no');
  });
});
