// Random graphs of entries, in a random order of the file, against what follows from the graph alone.
import fc from 'fast-check';
import { components, inputOf } from '../support/components';

const SEED = 20_241_226;
const OPTIONS = [{}, { onDemand: true }, { shared: false }];

/**
 * Returns graphs with entries of these kinds. Without `isFaulty`, an entry refers only to those before it in `ids`.
 * Half of the graphs have a chain through all entries, which is longer than an async build follows on the call stack.
 */
function graphs(kinds, isFaulty) {
  const node = fc.record({ kind: fc.constantFrom(...kinds), to: fc.array(fc.nat(), { maxLength: 2 }) });
  const nodes = fc.array(node, { minLength: 1, maxLength: 40, size: 'max' });
  return fc.tuple(nodes, fc.boolean(), fc.constantFrom(...OPTIONS)).chain(([all, isChain, options]) => {
    // The instances of entries that are not shared multiply with each level, so only a few entries branch.
    const branches = (n) => options.shared !== false || n % 8 === 0;
    const ids = all.map(({ kind }, n) => `${kind}/${n}`);
    const targetOf = (pick, n) =>
      isFaulty && pick % 5 === 0 ? (ids[(pick / 5) % (ids.length + 2)] ?? 'lost') : n ? ids[pick % n] : [];
    const uses = all.map(({ to }, n) => [
      ids[n],
      [
        ...(isChain && n ? [ids[n - 1]] : []),
        ...(branches(n) ? to.flatMap((pick) => targetOf(pick, n)) : []),
      ],
    ]);
    return fc.record({
      options: fc.constant(options),
      uses: fc.shuffledSubarray(uses, { minLength: uses.length }).map(Object.fromEntries),
      roots: fc.shuffledSubarray(ids, { maxLength: Math.min(3, ids.length) }),
      concurrency: fc.constantFrom(1, 2, Infinity),
    });
  });
}

/** Returns how often each entry is needed. */
function countsOf({ uses, roots, options }) {
  const counts = new Map();
  const visit = (id) => {
    counts.set(id, options.shared === false ? (counts.get(id) ?? 0) + 1 : 1);
    for (const next of uses[id]) if (options.shared === false || !counts.has(next)) visit(next);
  };
  for (const id of Object.keys(options).length ? roots : Object.keys(uses)) visit(id);
  return counts;
}

const idsIn = (log, verb) =>
  log.flatMap((line) => (line.startsWith(verb) ? line.slice(verb.length + 1) : []));

async function outcomeOf(graph, method) {
  const { registry, Config, log } = components(graph.options);
  try {
    const input = inputOf(graph.uses, graph.roots);
    const value = await registry[method](Config, input, { concurrency: graph.concurrency });
    return { registry, log, value, issues: [] };
  } catch ({ issues }) {
    return { registry, log, issues };
  }
}

const MODES = [
  ['build', ['sync', 'direct']],
  ['buildAsync', ['sync', 'direct']],
  ['buildAsync', ['sync', 'async']],
  ['buildAsync', ['sync', 'async', 'late']],
];

describe.each(MODES)('%s of %j entries', (method, kinds) => {
  test('builds what is needed before its users, wires it as written, and disposes it after its users', async () => {
    const property = fc.asyncProperty(graphs(kinds, false), async (graph) => {
      const { registry, log, value, issues } = await outcomeOf(graph, method);
      const { uses, roots, options } = graph;
      const counts = countsOf(graph);
      expect(issues).toEqual([]);
      const opened = idsIn(log, 'open');
      expect([...opened].sort()).toEqual([...counts].flatMap(([id, count]) => Array(count).fill(id)).sort());
      const listed = Object.keys(uses).filter((id) => options.shared !== false && counts.has(id));
      expect([Object.keys(value.parts), value.roots.map(({ id }) => id)]).toEqual([listed, roots]);

      const products = new Set([...value.roots, ...Object.values(value.parts)]);
      for (const { to } of products) for (const used of to) products.add(used);
      expect(products.size).toBe(opened.length);
      expect(
        [...products].filter(({ id, to }) => to.map((each) => each.id).join() !== uses[id].join()),
      ).toEqual([]);

      await registry.dispose();
      const closed = idsIn(log, 'close');
      expect([...closed].sort()).toEqual([...opened].sort());
      const isOutOfOrder = (user, used) =>
        opened.indexOf(used) > opened.indexOf(user) || closed.lastIndexOf(used) < closed.lastIndexOf(user);
      expect(opened.filter((user) => uses[user].some((used) => isOutOfOrder(user, used)))).toEqual([]);
    });
    await fc.assert(property, { seed: SEED, numRuns: 100 });
  });

  test('reports only real faults, each once, and closes all that it opened', async () => {
    const seen = { cycles: 0, unknown: 0, broken: 0, sound: 0 };
    const mixed = [...Array(8).fill(kinds).flat(), 'broken'];
    const property = fc.asyncProperty(graphs(mixed, true), async (graph) => {
      const { registry, log, issues } = await outcomeOf(graph, method);
      const { uses, options } = graph;
      const reaches = (start, goal, edges) => {
        const reached = new Set([start]);
        for (const id of reached) for (const next of edges[id] ?? []) reached.add(next);
        return reached.has(goal);
      };
      expect(new Set(issues.map(({ path }) => path.join())).size).toBe(issues.length);
      const rest = structuredClone(uses);
      for (const { code, path, message } of issues) {
        const [, id, , index] = path;
        const target = uses[id][index];
        let fault = target === 'lost' ? 'unknown' : 'cycles';
        if (code === 'FACTORY_FAILED') fault = 'broken';
        seen[fault]++;
        if (fault === 'broken') expect(path).toEqual(['parts', expect.stringMatching(/^broken/)]);
        else {
          expect(message).toMatch(fault === 'unknown' ? 'has the id "lost"' : `closes a cycle: ${target} →`);
          expect(fault === 'unknown' || reaches(target, id, uses)).toBe(true);
          rest[id][index] = undefined;
        }
      }
      // If every entry is built, no faulty reference is missed: without those reported, the graph is sound.
      if (!Object.keys(options).length)
        for (const [id, targets] of Object.entries(rest))
          expect(targets.filter((target) => target === 'lost' || reaches(target, id, rest))).toEqual([]);
      if (!issues.length) {
        seen.sound++;
        await registry.dispose();
      }
      expect(idsIn(log, 'close').sort()).toEqual(idsIn(log, 'open').sort());
    });
    await fc.assert(property, { seed: SEED, numRuns: 150 });
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
  });
});

test('validateInput opens nothing, and finds the issues of a build if every reference is in a schema', async () => {
  let refused = 0;
  const property = fc.asyncProperty(graphs(['sync', 'async'], true), async (graph) => {
    const [checked, built] = await Promise.all(
      ['validateInput', 'buildAsync'].map((method) => outcomeOf({ ...graph, concurrency: Infinity }, method)),
    );
    expect([checked.log, checked.issues]).toEqual([[], built.issues]);
    if (checked.issues.length) refused++;
  });
  await fc.assert(property, { seed: SEED, numRuns: 200 });
  expect(refused).toBeGreaterThan(50);
});
