// A contender is the source text of a TypeScript module. The types are written out one by one, because
// classes made in a loop share their code, and the engine would optimise them as no real program's.

export const each = (count, line, separator = '\n') =>
  Array.from({ length: count }, (_, index) => line(index)).join(separator);

export const list = (count, item) => `[${each(count, item, ', ')}]`;

/** The end of a contender: `make` runs `call`, with one of `count` tokens in `tokens[turn]`. */
export const makeOver = (count) => (token, call) => `
  const tokens = ${list(count, token)};
  export const make = (turn, input) => ${call};`;

export const library = `
  import { builder, construct, factory, field, listOf, oneOf, optional, recordOf, Registry, registry, subtypeOf }
    from '../../dist/index.js';`;

/** The library as it is by default, and with generated code. */
export const bothModes = (source) => ({
  'factory-registry': source,
  'factory-registry, compiled': `import '../../dist/compile.js'; ${source}`,
});

/** `source` is given the text that goes before the outermost schema's parentheses. */
export const zodModes = (source) => ({
  zod: `import { z } from 'zod'; ${source('')}`,
  'zod, compiled': `import { z } from 'zod'; ${source('z.compile')}`,
});

export const tsyringe = `import 'reflect-metadata'; import { container, inject, injectable, singleton } from 'tsyringe';`;

export const units = `class Units { scale = 10; toCm(mm) { return mm / this.scale; } }`;

export const products = (count) =>
  each(count, (n) => `class Part${n} { constructor(public name?: string, public cm?: number) {} }`);

/** The factories that every contender with factories shares. Only the way to wire them differs. */
export const factories = (count, { before = () => '', inside = '', parameter = 'units: Units' } = {}) =>
  each(
    count,
    (n) => `${before(n)} class Factory${n} {
      ${inside}
      units;
      constructor(${parameter}) { this.units = units; }
      build(raw) { return new Part${n}(raw.name, this.units.toCm(raw.mm)); }
    }`,
  );

export const handWritten = (count) => `
  ${units} ${products(count)} ${factories(count)}
  const units = new Units();
  const factories = new Map(${list(count, (n) => `[Part${n}, new Factory${n}(units)]`)});
  function build(type, input) {
    const factory = factories.get(type);
    if (!factory) throw new Error('No factory for ' + type.name);
    return factory.build(input);
  }`;

export const decorated = (count, options = () => '{}') => `
  ${library} ${tsyringe} @singleton() ${units} ${products(count)}
  ${factories(count, { before: (n) => `@factory(Part${n}, ${options(n)})` })}`;

/** Parts for class-transformer, which fills the fields of an instance and has no injection. */
export const transformed = (count) => `
  import 'reflect-metadata';
  import { Expose, plainToInstance, Transform, Type } from 'class-transformer';
  ${units} const units = new Units();
  const options = { excludeExtraneousValues: true };
  ${each(count, (n) => `class Part${n} { @Expose() name; @Expose({ name: 'mm' }) @Transform(({ value }) => units.toCm(value)) cm; }`)}`;

export const toPart = (n) => `(raw) => new Part${n}(raw.name, units.toCm(raw.mm))`;

export const rawPart = (n) => ({ name: `part ${n}`, mm: 10 * n + 5 });

/** Products are compared as their class name and their fields. */
export const expectedPart = (n) => ({ [`Part${n}`]: { name: `part ${n}`, cm: n + 0.5 } });
