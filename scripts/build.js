// npm run build. tsc writes the declarations, and Rollup joins the code: one CommonJS build for Node, and one
// ES build for browsers. In one module the engine's classes and functions are constants, which V8 folds into
// the code that uses them. A build takes about a third less time than with a file for each module.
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
    // Among them is an import circle.
    onwarn(warning) {
      throw new Error(warning.message);
    },
  });
  // All that the main entry imports goes into one shared file, which the other entries import from.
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
      // A bundler takes tsyringe's ES build, so that is where its table of injectable classes is.
      paths: (id) => id.replace('tsyringe/dist/cjs/', 'tsyringe/dist/esm5/'),
      entryFileNames: '[name].mjs',
      chunkFileNames: '[name].mjs',
    },
  );
}

void main();
