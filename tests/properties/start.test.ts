// Random graphs of provided and ordinary services that start, fail, are aborted and are disposed. `start/laws.ts` has
// the laws. Jest fails a test in which a rejection is unhandled.
import fc from 'fast-check';
import { useFakeClock } from './disposal/timeline';
import { Application, applications, moments } from './start/application';
import { verify } from './start/laws';

const SEED = 20_241_224;

useFakeClock();

/** Checks the laws, and that each of the `cases` arose often enough for the laws to mean something. */
async function check(overrides, cases) {
  const runs = [];
  const property = fc.asyncProperty(applications(overrides), async (scenario) => {
    const app = new Application(scenario);
    await app.run();
    runs.push(verify(app));
  });
  await fc.assert(property, { seed: SEED, numRuns: 250, includeErrorInReport: true });
  expect(cases.filter((name) => runs.filter((run) => run[name]).length < 10)).toEqual([]);
}

test('services start after their dependencies, end before them, and each failure is reported', () =>
  check({}, ['started', 'outage']));

test('a cycle is an error that names its members, and leaves nothing open', () =>
  check({ backEdge: fc.record({ from: fc.nat(8), to: fc.nat(8) }) }, ['cycle']));

test('an abort at any moment ends start at once, and leaves nothing open', () =>
  check({ abortAt: moments }, ['started', 'abortedWhileStarting']));

test('dispose at any moment waits for the services that are starting, and leaves nothing open', () =>
  check({ disposeAt: moments }, ['started', 'disposedWhileStarting']));

test('an abort and a dispose, in either order, close each service once', () =>
  check({ abortAt: moments, disposeAt: moments }, ['abortedWhileStarting', 'disposedWhileStarting']));
