import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const root = join(__dirname, '../..');

export function run(command, args, options = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd: root,
    encoding: 'utf8',
    ...options,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** The standard output of a command that must succeed. */
export function outputOf(command, args, options = {}) {
  const { status, stdout, stderr } = run(command, args, options);
  if (status !== 0)
    throw new Error(`${command} ${args.join(' ')} exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

export const script = (name, ...args) => run('npm', ['run', '--silent', name, '--', ...args]);

/** Node's options for a TypeScript program. They start it in half the time of `npm run` or the `tsx` command. */
export const TSX = ['--require', 'tsx/cjs'];

/** A folder outside the checkout, removed after the tests of the file. */
export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'factory-registry-')));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return {
    folder,
    write(name, content) {
      const file = join(folder, name);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, content);
      return file;
    },
  };
}
