import type { Definition, Entry } from '../core/definition';
import type { Key, OutputOf, Token } from '../core/types';
import { Composite } from '../engine/composite';
import type { Context } from '../engine/context';
import { Field, isPolluted, isRecord, notARecord } from '../engine/input-access';
import type { Planner, Run } from '../engine/plan';
import { expected } from '../errors/messages';
import { assertBoolean, assertToken, refuse } from '../errors/registration-error';
import { pathText, quote } from '../errors/text';
import type { Aggregate } from '../plans/aggregate';
import { Host, type HostPart } from './instances/host';
import type { SectionDeclaration } from './instances/section';
import { definitionBehind, hostPlans } from './objects/shape';
import { recordOf } from './record-of';
import { withDefault } from './with-default';

const declarations = new WeakMap<Definition, SectionDeclaration>();

/** Returns the arguments of `instancesOf`, or `undefined` if the token is no section. */
export function sectionOf(token: Token): SectionDeclaration | undefined {
  const definition = definitionBehind(token);
  return definition && declarations.get(definition);
}

/**
 * Returns a section of the input: a dictionary from id to settings in the field `field`, whose entries `instanceIn`
 * refers to by id. Each entry is built with `token`. The dictionary is empty if the field is absent or `null`.
 *
 * ```ts
 * const Sinks = instancesOf('sinks', Sink);
 * const Config = objectOf({ sinks: Sinks, routes: listOf(instanceIn(Sinks)) });
 * ```
 *
 * - Make the section an entry of a model or an `objectOf`, where it reads its own field, as `field` does. Anywhere
 *   else, such as in a `lazy`, a `pipe` or a builder, only the section's own entries can refer to it.
 * - Each entry is built once in a build, in any order of the input, and before the entries that use it. So the users of
 *   an instance are disposed before it.
 * - An entry's issues appear once, at the entry's path, and its users add none. The issues fail the object that has the
 *   section, even if each user is inside an `attempt`.
 * - An entry belongs to its section, also with `shared: false`. So a user that fails does not dispose it, and it is no
 *   part of a user that has the option `ownsParts`. Such a user must not close it.
 * - A wrapper or a registration of the section changes only the section's product. References still use `token`.
 */
export function instancesOf<K extends Token>(
  field: string,
  token: K,
  options?: {
    /**
     * Builds only the entries that something refers to. The others are checked as by `validateInput`, once the object's
     * other entries are built. The section's product has the entries that were built by then, so it lacks an entry that
     * only a computed value asks for. The default is `false`.
     */
    readonly onDemand?: boolean | undefined;
    /**
     * If `false`, each reference builds an instance of its own. That implies `onDemand`, and the section's product is
     * empty. The setting `maxItems` limits the number of further instances. The default is `true`.
     */
    readonly shared?: boolean | undefined;
  },
): Key<Record<string, OutputOf<K>>> {
  if (typeof field !== 'string') refuse('Cannot make an instancesOf', expected('a field name', field));
  const place = `Cannot make the section ${quote(field)}`;
  assertToken(token, place);
  const dictionary = recordOf(token);
  const section = { field: new Field(field), token, dictionary, ...checkedOptions(options, place) };
  // Every query sees an ordinary field that holds a dictionary. Only the plan differs.
  const definition: Definition = {
    kind: 'field',
    at: [field],
    aliases: [],
    token: withDefault(dictionary, () => ({})),
  };
  declarations.set(definition, section);
  hostPlans.set(definition, hostPlan);
  return new Composite(`instancesOf(${pathText([field])})`, definition, (planner) =>
    sectionPlan(section, planner),
  );
}

function checkedOptions(options: unknown, place: string): { onDemand: boolean; shared: boolean } {
  const given = options ?? {};
  if (!isRecord(given, false)) refuse(place, expected('an object of options', given));
  const { shared = true, onDemand = !shared, ...others } = given;
  const [surplus] = Object.keys(others);
  if (surplus !== undefined)
    refuse(place, `there is no option ${quote(surplus)}. There are onDemand and shared`);
  assertBoolean(shared, 'shared', place);
  assertBoolean(onDemand, 'onDemand', place);
  return { onDemand: onDemand || !shared, shared };
}

/** Returns the plan of a section. A section that is no entry of an object is its own host. */
function sectionPlan(section: SectionDeclaration, planner: Planner): Run {
  const run: Run = (input, context) => {
    if (!isRecord(input, false)) return notARecord(input, false, context);
    for (let here: Context | undefined = context; here?.input === input; here = here.parent) {
      const host = here.plan instanceof Host ? here.plan : undefined;
      const own = host?.sections.get(section);
      if (host && own) return host.build(own);
    }
    return new Host([{ run, section }], ([record]) => record, planner).run(input, context);
  };
  return run;
}

/** Returns the plan of a model or an `objectOf` that has a section among its entries. */
function hostPlan(aggregate: Aggregate, entries: readonly Entry[], planner: Planner): Run {
  const parts = aggregate.parts.map((part, index): HostPart => {
    const entry = entries[index];
    return {
      run: (input, context) => part.start(input, isPolluted(), context),
      section: entry && sectionOf(entry.token),
      isWriteOnly: entry?.isWriteOnly,
    };
  });
  const finish = (products: unknown[], context: Context): unknown => aggregate.finish(products, 0, context);
  return (input, context) =>
    isRecord(input, false)
      ? new Host(parts, finish, planner).run(input, context)
      : notARecord(input, false, context);
}
