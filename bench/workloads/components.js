// Components with ids that refer to each other. Each time is per component, so linear growth gives equal times.
// `turns` is a getter, so that the process of another workload does not make these inputs.
import { bothModes } from './shared.js';

const KINDS = ['source', 'filter', 'sink'];
const idOf = (n) => `${KINDS[n % KINDS.length]}/${n}`;

/** Returns a seeded function that gives a whole number below its argument. */
function randomSource() {
  let state = 1;
  return (limit) => (state = (state * 48_271) % 2_147_483_647) % limit;
}

/** Returns a configuration in which component `n` refers to the ids `usesOf(n, random)`, in a random order. */
function configOf(count, usesOf) {
  const random = randomSource();
  const entries = Array.from({ length: count }, (_, n) => [idOf(n), { size: n, to: usesOf(n, random) }]);
  for (let index = count - 1; index > 0; index--) {
    const other = random(index + 1);
    [entries[index], entries[other]] = [entries[other], entries[index]];
  }
  return { components: Object.fromEntries(entries) };
}

const classes = KINDS.map((kind) => `class ${kind} { constructor(public size, public to) {} }`).join('\n');

const ours = (make) => `
  import { family, instanceIn, instancesOf, listOf, named, objectOf, registry } from '../../dist/index.js';
  ${classes}
  const Component = family('Component', { tag: 'ownKey', separator: '/' });
  const Components = instancesOf('components', Component);
  const schema = objectOf({ size: Number, to: listOf(instanceIn(Components)) });
  ${KINDS.map((kind) => `registry.register(named(Component, '${kind}'), ({ size, to }) => new ${kind}(size, to), { schema });`).join('\n')}
  const Config = objectOf({ components: Components });
  export ${make}`;

/** It checks the same things as the library, but stops at the first fault and knows no path. */
const handWritten = `
  ${classes}
  const factories = new Map([${KINDS.map((kind) => `['${kind}', (size, to) => new ${kind}(size, to)]`).join()}]);
  const BUILDING = Symbol();
  export function make(turn, { components }) {
    const built = new Map();
    function build(id) {
      const known = built.get(id);
      if (known === BUILDING) throw new Error('A cycle at ' + id);
      if (known) return known;
      if (typeof id !== 'string' || !Object.hasOwn(components, id)) throw new Error('No component ' + id);
      const end = id.indexOf('/');
      const factory = factories.get(end < 0 ? id : id.slice(0, end));
      const { size, to } = components[id];
      if (!factory || !Number.isFinite(size) || !Array.isArray(to)) throw new Error('Invalid: ' + id);
      built.set(id, BUILDING);
      const product = factory(size, to.map(build));
      built.set(id, product);
      return product;
    }
    const all = {};
    for (const id of Object.keys(components)) all[id] = build(id);
    return { components: all };
  }`;

const sized = (count) => ({ items: count, sampleMs: 50 });

function sound(count) {
  return {
    title: `Per component, to build ${count.toLocaleString('en')} components with three references each`,
    ...sized(count),
    get turns() {
      const input = configOf(count, (n, random) => (n ? [random(n), random(n), random(n)].map(idOf) : []));
      return [{ input, expected: Object.values(input.components).map(({ size, to }) => `${size} ${to}`) }];
    },
    tidy: ({ components }) => {
      const ids = new Map(Object.entries(components).map(([id, product]) => [product, id]));
      return Object.values(components).map(({ size, to }) => `${size} ${to.map((each) => ids.get(each))}`);
    },
    contenders: {
      baseline: handWritten,
      ...bothModes(ours('const make = (turn, input) => registry.build(Config, input);')),
    },
  };
}

/** The components form one ring, so the build visits them all although it reports only 100 issues. */
const faulty = (count, title, usesOf) => ({
  title: `Per component, to refuse ${count.toLocaleString('en')} components that ${title}`,
  ...sized(count),
  get turns() {
    return [
      { input: configOf(count, (n, random) => [idOf((n + 1) % count), ...usesOf(n, random)]), expected: 100 },
    ];
  },
  contenders: {
    'factory-registry': ours(`async function make(turn, input) {
      return registry.buildAsync(Config, input).catch((error) => error.issues.length);
    }`),
  },
});

const misspelt = (count) => faulty(count, 'each have two unknown ids', (n) => [`sorce/${n}`, `snk/${n}`]);
const cyclic = (count) =>
  faulty(count, 'are all in cycles', (_n, random) => [idOf(random(count)), idOf(random(count))]);

export const components = {
  components1k: sound(1_000),
  components10k: sound(10_000),
  misspelt1k: misspelt(1_000),
  misspelt10k: misspelt(10_000),
  cyclic1k: cyclic(1_000),
  cyclic10k: cyclic(10_000),
};
