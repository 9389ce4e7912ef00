// Prints the code of each failure. An unhandled rejection would end the process with an error.
import { buildAsync, tryBuild } from 'factory-registry';
import { z as z4 } from 'zod';
import { z as z3 } from 'zod3';

async function main() {
  const rejecting = (z) => z.object({ a: z.string().refine(() => Promise.reject(new Error('no database'))) });
  for (const z of [z3, z4]) await buildAsync(rejecting(z), { a: '' }).catch(({ code }) => console.log(code));
  console.log(tryBuild(rejecting(z4), { a: '' }).error.code);
}

void main();
