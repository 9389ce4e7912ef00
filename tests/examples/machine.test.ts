import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root, run, scratch, script } from '../support/programs';

const { folder, write } = scratch();

test('runs the parts of the sample, which share one instance of each action', () => {
  const { status, stdout, stderr } = script('example:machine');
  expect(stdout).toMatch(/pinion turns by one tooth, 30°.*brake is released.*4 parts share 3 actions/s);
  // Strict mode prints its warnings on standard error.
  expect([status, stderr]).toEqual([0, '']);
});

test('a new plugin file works with no other edit, and a broken one is named', () => {
  for (const name of ['examples', 'tsconfig.json', 'package.json']) {
    cpSync(join(root, name), join(folder, name), { recursive: true });
  }
  // tsx would compile a copy of src/ anew.
  for (const name of ['src', 'node_modules']) symlinkSync(join(root, name), join(folder, name));
  write('parts.json', '[{ "class": "Spring", "name": "coil" }, { "class": "Lever", "name": "brake" }]');
  const machine = () => run('npm', ['run', '--silent', 'example:machine', 'parts.json'], { cwd: folder });
  expect(machine().stderr).toContain('at [0].class: unknown tag "Spring". Known tags: Gear, Lever');

  write(
    'examples/machine/plugins/spring.ts',
    `import { factory } from 'factory-registry';
     import { Oil, Part } from '../machine';
     class Spring extends Part {}
     @factory(Spring, { tag: 'Spring' })
     export class SpringFactory { build({ name }) { return new Spring(name).can(Oil); } }`,
  );
  expect(machine().stdout).toMatch(/coil is oiled.*2 parts share 2 actions/s);

  const broken = write('examples/machine/plugins/cam.ts', `throw new Error('not ready');`);
  expect(machine()).toMatchObject({ status: 1, stderr: `Cannot load the plugin ${broken}: not ready\n` });
});
