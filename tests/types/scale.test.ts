import { join } from 'node:path';
import { root, run, scratch } from '../support/programs';

const { folder, write } = scratch();
const each = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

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
  const compilerOptions = { rootDir: '/', typeRoots: [join(root, 'node_modules/@types')] };
  write(
    'tsconfig.json',
    JSON.stringify({ extends: join(root, 'tsconfig.json'), compilerOptions, include: ['large.ts'] }),
  );
  const { stdout } = run('npx', ['tsc', '--project', folder, '--pretty', 'false']);
  expect(stdout.match(/error TS\d+/g)).toEqual(['error TS2349']);
  expect(stdout).toContain('MissingParts<"p49">');
});
