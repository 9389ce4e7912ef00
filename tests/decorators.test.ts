import {
  build,
  buildAsync,
  buildEach,
  discriminator,
  factory,
  key,
  Registry,
  registry as central,
  tryBuild,
} from 'factory-registry';
import { container, delay, inject, injectable, injectAll, injectWithTransform } from 'tsyringe';
import { z } from 'zod';
import { collect } from './support/async';
import { buildError, registrationError } from './support/errors';

@injectable()
class Units {
  toCm(mm) {
    return mm / 10;
  }
}

test('a decorated factory gets its services from metadata, and the central functions use it', async () => {
  const Cm = key('Cm');
  @factory(Cm)
  class CmFactory {
    constructor(private readonly units: Units) {}
    build(mm) {
      return this.units.toCm(mm);
    }
  }
  expect(central.container).toBe(container);
  expect(build(Cm, 50)).toBe(5);
  expect(tryBuild(Cm, 50)).toEqual({ ok: true, value: 5 });
  expect(await buildAsync(Cm, 50)).toBe(5);
  expect(await collect(buildEach(Cm, [10, 20]))).toEqual([1, 2]);
  expect(container.resolve(CmFactory).build(10)).toBe(1);
  expect(new Registry().has(Cm)).toBe(false);
});

test('a plain call with inject needs no metadata, and tsyringe can make the class too', () => {
  const Cm = key('Cm');
  class CmFactory {
    constructor(
      readonly units,
      readonly scale = 1,
    ) {}
    build(mm) {
      return this.units.toCm(mm) * this.scale;
    }
  }
  expect(factory(Cm, { inject: [Units] })(CmFactory)).toBe(CmFactory);
  expect(build(Cm, 50)).toBe(5);
  expect(container.resolve(CmFactory).units).toBeInstanceOf(Units);
});

test("tsyringe's parameter decorators work on a factory", () => {
  const registry = new Registry();
  const Seen = key('Seen');
  class Doubler {
    transform(value, extra) {
      return value * 2 + extra;
    }
  }
  @factory(Seen, { registry })
  class SeenFactory {
    constructor(
      @inject('n') readonly last,
      @injectAll('n') readonly all,
      @inject('absent', { isOptional: true }) readonly absent,
      @injectAll('absent', { isOptional: true }) readonly none,
      @inject(delay(() => Units)) readonly units,
      @injectWithTransform('n', Doubler, 1) readonly doubled,
    ) {}
    build() {
      return [this.last, this.all, this.absent, this.none, this.units.toCm(10), this.doubled];
    }
  }
  registry.container.register('n', { useValue: 0 }).register('n', { useValue: 2 });
  expect(registry.build(Seen, null)).toEqual([2, [0, 2], undefined, [], 1, 5]);
  expect(central.has(Seen)).toBe(false);
});

test('stacked decorators share one instance, whichever of them has the inject list', () => {
  const registry = new Registry();
  const [A, B, C] = ['a', 'b', 'c'].map((name) => key(name));
  @factory(A, { registry })
  @factory(B, { registry, inject: [Units] })
  @factory(C, { registry })
  class Shared {
    constructor(readonly units) {}
    build() {
      return this;
    }
  }
  expect(new Set([A, B, C].map((token) => registry.build(token, 0))).size).toBe(1);
  expect(registry.build(A, 0).units).toBeInstanceOf(Units);
});

describe('use', () => {
  const home = new Registry();
  const Count = key('Count');
  @factory(Count, { registry: home, schema: z.coerce.number() })
  class CountFactory {
    count = 0;
    build(step) {
      return (this.count += step);
    }
  }

  test('brings a decorated class into another registry, and twice is harmless', () => {
    const registry = new Registry().use(CountFactory);
    expect(registry.build(Count, '2')).toBe(2);
    expect(registry.use(CountFactory, CountFactory).build(Count, '2')).toBe(4);
  });

  test('register keeps the schema that the decorator gave', () => {
    expect(new Registry().register(Count, CountFactory).build(Count, '2')).toBe(2);
  });

  test.each([
    [Units, /argument 2: Units has no @factory/],
    [class Sub extends CountFactory {}, /Sub has no @factory/],
    [undefined, /circular import/],
  ])('refuses %p and registers none of the others', (stranger, message) => {
    const registry = new Registry();
    expect(registrationError(() => registry.use(CountFactory, stranger)).message).toMatch(message);
    expect(registry.has(Count)).toBe(false);
  });

  test('leaves the registry as it was when a later class clashes', () => {
    const Other = key('Other');
    @factory(Other, { registry: home })
    class OtherFactory {
      build() {}
    }
    const registry = new Registry().register(Count, () => 0);
    expect(registrationError(() => registry.use(OtherFactory, CountFactory)).code).toBe('DUPLICATE_FACTORY');
    expect([registry.has(Other), registry.build(Count, 1)]).toEqual([false, 0]);
  });
});

test('a token lost to a circular import is refused where it is decorated', () => {
  const error = registrationError(() =>
    factory(undefined)(
      class {
        build() {}
      },
    ),
  );
  expect(error).toMatchObject({ code: 'INVALID_TOKEN', message: expect.stringMatching(/circular import/) });
});

test('@discriminator makes a family, which may be a variant of another, and use takes it along', () => {
  @discriminator('type', { fallback: key('other', () => 'other') })
  abstract class Shape {}
  @discriminator('sides', { tag: 'polygon' })
  abstract class Polygon extends Shape {}
  class Triangle extends Polygon {}
  @factory(Triangle, { tag: 3 })
  class TriangleFactory {
    build() {
      return new Triangle();
    }
  }
  for (const registry of [central, new Registry().use(TriangleFactory, Polygon, Shape)]) {
    expect(registry.build(Shape, { type: 'polygon', sides: 3 })).toBeInstanceOf(Triangle);
    expect(registry.build(Shape, { type: 3 })).toBe('other');
    expect(buildError(() => registry.build(Shape, { type: 'polygon', sides: 4 })).path).toEqual(['sides']);
  }
});
