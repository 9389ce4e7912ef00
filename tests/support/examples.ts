import { buildSync } from 'esbuild';
import { join } from 'node:path';
import { root, run, scratch } from './programs';

/**
 * Returns a function that runs an example with arguments. The example is bundled once from the source, because tsx
 * would load all of src/ at each start. Each example also has a test that starts it with its npm script.
 */
export function commandOf(name) {
  const folder = join(root, 'examples', name);
  const outfile = join(scratch().folder, 'main.js');
  buildSync({
    entryPoints: [join(folder, 'main.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    keepNames: true,
    define: { __dirname: JSON.stringify(folder) },
  });
  return (...args) => run('node', [outfile, ...args]);
}
