import {
  family,
  instanceIn,
  instancesOf,
  listOf,
  named,
  objectOf,
  Registry,
  withDefault,
} from 'factory-registry';
import { tick } from './async';
import { fail } from './errors';

/**
 * Returns a configuration with one section, `parts`, and a list of references, `roots`. An entry's key starts with its
 * kind, and its setting `to` lists the ids that it uses. `log` records what is opened and closed.
 */
export function components(options?, settings?) {
  const registry = new Registry(settings);
  const log: string[] = [];
  const Part = family('Part', { tag: 'ownKey', separator: '/' });
  const Parts = instancesOf('parts', Part, options);
  const Uses = withDefault(listOf(instanceIn(Parts)), () => []);
  const schema = objectOf({ to: Uses }, { exact: true });
  const open = ({ to }, { path }) => (log.push(`open ${path.at(-1)}`), { id: path.at(-1), to });
  const dispose = ({ id }) => log.push(`close ${id}`);
  const kinds = {
    sync: [open, schema],
    async: [(input, context) => tick().then(() => open(input, context)), schema],
    broken: [() => fail(new Error('no power')), schema],
    // These two refer to other entries from inside the factory: at once, or after an await.
    direct: [({ to }, context) => open({ to: context.build(Uses, to, 'to') }, context)],
    late: [
      async ({ to }, context) => {
        await Promise.resolve();
        return open({ to: await context.buildAsync(Uses, to, 'to') }, context);
      },
    ],
  };
  for (const [kind, [factory, schema]] of Object.entries(kinds))
    registry.register(named(Part, kind), factory, { schema, dispose });
  return { registry, log, Part, Parts, Uses, Config: objectOf({ parts: Parts, roots: Uses }) };
}

/** Returns the input with these entries. Each is given by the ids that it uses. */
export function inputOf(uses, roots?) {
  return { parts: Object.fromEntries(Object.entries(uses).map(([id, to]) => [id, { to }])), roots };
}
