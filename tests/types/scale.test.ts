import { join } from 'node:path';
import { errorsOf, programOf } from '../support/compiler';
import { root, scratch } from '../support/programs';

const { write } = scratch();
const each = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

/** Type-checks a file, and of src/ only the types that the file uses. */
function check(file) {
  const compilerOptions = { rootDir: '/', typeRoots: [join(root, 'node_modules/@types')] };
  const tsconfig = write(
    'tsconfig.json',
    JSON.stringify({ extends: join(root, 'tsconfig.json'), compilerOptions, include: [file] }),
  );
  const program = programOf(tsconfig);
  return {
    errors: errorsOf(program, new RegExp(`/${file}$`)),
    instantiations: program.getInstantiationCount(),
  };
}

test('a model of 100 entries and a chain of 10 subclasses take few instantiations, and a missing part is named', () => {
  const imports = `import { build, listOf, model, optional } from 'factory-registry';`;
  const entries = (prefix, count) =>
    each(count, (n) => `${prefix}${n}: ${['String', 'optional(Date)', 'listOf(Number)'][n % 3]},`);
  write('none.ts', imports);
  write(
    'models.ts',
    `${imports}
     class M0 extends model({ ${entries('e', 100)} }) {}
     ${each(10, (n) => `class M${n + 1} extends model(M${n}, { ${entries(`m${n}_`, 5)} }, { check: ({ e0 }) => void e0.length }) {}`)}
     const last = build(M10, {});
     export const values: [string, number[]] = [last.e99, last.m9_2];
     const { e99, ...others } = last;
     new M10(others);`,
  );
  const [none, models] = ['none.ts', 'models.ts'].map(check);
  expect(models.errors.match(/error TS\d+/g)).toHaveLength(1);
  expect(models.errors).toContain("Property 'e99' is missing");
  expect(models.instantiations - none.instantiations).toBeLessThan(100_000);
});

test('500 factories and a builder of 50 parts type-check, and a part missing from 50 is named', () => {
  const steps = (count) =>
    each(
      count,
      (n) =>
        [
          `.field('p${n}', T${n})`,
          `.part('p${n}', T${n}, (raw) => raw.p${n})`,
          `.with('p${n}', new T${n}())`,
        ][n % 3],
    );
  write(
    'large.ts',
    `import { builder, factory, oneOf, Registry } from 'factory-registry';
     class Service { readonly name = ''; }
     ${each(500, (n) => `class T${n} { declare static readonly buildInput: { n${n}: number }; readonly t${n} = 0; }`)}
     ${each(500, (n) => `@factory(T${n}, { inject: [Service] }) class F${n} { constructor(readonly service: Service) {} build() { return new T${n}(); } }`)}
     const registry = new Registry().use(${each(500, (n) => `F${n},`)});
     ${each(500, (n) => `registry.register(T${n}, F${n});`)}
     const variant = registry.build(oneOf('type', { ${each(500, (n) => `t${n}: T${n},`)} }), {});
     export const last: number = variant instanceof T499 ? variant.t499 : 0;
     interface Raw { ${each(50, (n) => `p${n}: { n${n}: number };`)} }
     class Large { constructor(readonly parts: { ${each(50, (n) => `p${n}: T${n};`)} }) {} }
     declare const raw: Raw;
     export const whole: Large = builder(Large).from<Raw>()${steps(50)}.build(raw);
     builder(Large).from<Raw>()${steps(49)}.build(raw);`,
  );
  const { errors } = check('large.ts');
  expect(errors.match(/error TS\d+/g)).toEqual(['error TS2349']);
  expect(errors).toContain('MissingParts<"p49">');
});
