import { buildSync } from 'esbuild';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { outputOf, scratch } from '../support/programs';

/** What `main` of programs/app.ts returns. */
export const APP_RESULT =
  '5 7 UNKNOWN_TAG shapes.0.type 120EUR 180EUR tasks.2.hours 2024 {} 900 EUR 2 {"lines":[],"inner":{"lines":[{"type":"tea","quantity":2}],"remark":"hot"}}';

/** A module that loads the compile entry, and runs the app until its tokens have earned their code. */
export const COMPILED_APP = `
  import 'factory-registry/compile';
  import { main } from './app';
  let attempts = 0;
  globalThis.Function = new Proxy(Function, { construct: (target, args) => (attempts++, new target(...args)) });
  async function compiled() {
    const results = new Set();
    for (let run = 0; run < 250; run++) results.add(await main());
    return [...results] + ', attempts: ' + (attempts > 1 ? 'several' : attempts);
  }`;

export function install(cwd, ...packages) {
  outputOf('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...packages], { cwd });
}

/** A user's project outside the checkout, with the packed tarball, the programs and these packages. */
export function consumer(...packages) {
  const { folder, write } = scratch();
  const project = {
    folder,
    write,
    tarball: '',
    node: (...args) => outputOf('node', args, { cwd: folder }).trim(),
    bundle(contents, options = {}) {
      const { outputFiles, metafile } = buildSync({
        stdin: { contents, resolveDir: folder },
        absWorkingDir: folder,
        bundle: true,
        minify: true,
        metafile: true,
        write: false,
        platform: 'browser',
        target: 'es2022',
        ...options,
      });
      return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
    },
  };
  beforeAll(() => {
    project.tarball = join(
      folder,
      outputOf('npm', ['pack', '--silent', '--pack-destination', folder]).trim(),
    );
    write('package.json', '{ "private": true }');
    install(folder, project.tarball, 'tsyringe', ...packages);
    cpSync(join(__dirname, 'programs'), folder, { recursive: true });
  }, 600_000);
  return project;
}
