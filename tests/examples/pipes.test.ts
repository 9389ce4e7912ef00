import { run, TSX } from '../support/programs';

test.each(['manuscripts', 'recipes', 'machine'])(
  '%s ends quietly when its reader has closed the pipe',
  (name) => {
    expect(run('sh', ['-c', `node ${TSX.join(' ')} examples/${name}/main.ts | true`]).stderr).toBe('');
  },
);
