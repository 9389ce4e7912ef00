// The script behind `npm run build`. tsc writes the declarations, and Rollup bundles the code twice: as CommonJS for
// Node, and as ES modules for browsers. Within a single module, the engine's classes and functions are constants, which
// V8 folds into the calling code. Building an object then takes about a third less time than with a file per module.
const { transformSync } = require('esbuild');
const { execFileSync } = require('node:child_process');
const { rmSync } = require('node:fs');
const { dirname, join, resolve } = require('node:path');
const { rollup } = require('rollup');

const root = join(__dirname, '..');
const dir = join(root, 'dist');

const typescript = {
  name: 'typescript',
  resolveId(source, importer) {
    if (!importer) return join(root, 'src', `${source}.ts`);
    return source.startsWith('.') ? resolve(dirname(importer), `${source}.ts`) : false;
  },
  transform: (code) => transformSync(code, { loader: 'ts', target: 'es2022' }).code,
};

async function write(input, output) {
  const bundle = await rollup({
    input,
    plugins: [typescript],
    // Treat every warning as an error, so that a circular import fails the build.
    onwarn(warning) {
      throw new Error(warning.message);
    },
  });
  // Everything that the main entry point imports goes into one shared chunk, which the other entry points import.
  const main = join(root, 'src/index.ts');
  const manualChunks = (id, { getModuleInfo }) => {
    if (id.endsWith('earlier-polyfill.ts')) return 'polyfill';
    return getModuleInfo(id).importers.includes(main) ? 'shared' : undefined;
  };
  await bundle.write({
    dir,
    generatedCode: 'es2015',
    hoistTransitiveImports: false,
    manualChunks,
    ...output,
  });
}

async function main() {
  rmSync(dir, { recursive: true, force: true });
  const tsc = [
    require.resolve('typescript/bin/tsc'),
    '--project',
    join(root, 'src'),
    '--emitDeclarationOnly',
  ];
  execFileSync(process.execPath, tsc, { stdio: 'inherit' });
  await write(
    { index: 'index', node: 'node', compile: 'compile', fastify: 'fastify' },
    { format: 'cjs', esModule: true, chunkFileNames: '[name].js' },
  );
  await write(
    { browser: 'index', compile: 'compile' },
    {
      format: 'es',
      // Bundlers use tsyringe's ES build, so the table of injectable classes must be imported from that build too.
      paths: (id) => id.replace('tsyringe/dist/cjs/', 'tsyringe/dist/esm5/'),
      entryFileNames: '[name].mjs',
      chunkFileNames: '[name].mjs',
    },
  );
}

void main();
