import { isToken } from '../core/inspect';
import type { Key, OutputOf } from '../core/types';
import { Composite } from '../engine/composite';
import type { Context } from '../engine/context';
import type { Failure } from '../engine/outcome';
import type { Run } from '../engine/plan';
import { didYouMean, expected } from '../errors/messages';
import { refuse } from '../errors/registration-error';
import { listText, quote } from '../errors/text';
import { isAbsentField } from '../plans/absent-field';
import { nearTag } from '../plans/choice';
import { startsInheritedField } from '../plans/inherited-field';
import { isId, notAnId } from '../references/reference';
import { sectionOf } from './instances-of';
import { Instance, quotingContext } from './instances/graph';
import { Host, type Search } from './instances/host';
import type { Entry, SectionDeclaration } from './instances/section';

const IN_INHERITED_FIELD =
  'cannot be part of an inherited field. Inherit the ids, as in pipe(inherited(name, listOf(String)), listOf(instanceIn(…)))';

/** What `instancesOf` returns. */
type Section = Key<Record<string, unknown>, never>;

/**
 * Returns a token that builds an id into the product of the entry that has this id in one of the sections. The id is a
 * string or a number. The token uses the nearest enclosing model or `objectOf` that has one of the sections as an entry.
 *
 * - An unknown id, an id that two of the sections have, and a reference that closes a cycle are each one
 *   `INVALID_INPUT` at the reference. With no enclosing section, the build fails with `INVALID_TOKEN`.
 * - A reference adds nothing to `maxDepth`, and starts its entry regardless of `concurrency`. In a synchronous build, a
 *   chain of several hundred references may be `TOO_DEEP`.
 * - `inherited(name, instanceIn(…))` works. A reference deeper inside an inherited field is refused, because all who
 *   inherit that field share one build of it.
 * - A factory may pass the token to `context.build`. Prefer the option `schema`, because `validateInput` calls no
 *   factory, and so does not see such a reference.
 * - `toPlain` refuses the token, because a product does not know its id.
 */
export function instanceIn<S extends readonly Section[]>(...sections: S): Key<OutputOf<S[number]>[string]> {
  const place = 'Cannot make an instanceIn';
  if (!sections.length) refuse(place, 'it needs at least one section');
  const notASection = (given: unknown): never =>
    refuse(place, expected('a section from instancesOf()', given));
  const wanted = [...new Set(sections)].map(
    (each) => (isToken(each) && sectionOf(each)) || notASection(each),
  );
  const name = `instanceIn(${namesOf(wanted)})`;
  const run: Run = (input, context) => {
    let user: Instance | undefined;
    for (let here: Context | undefined = context; here; here = here.parent) {
      const { plan } = here;
      if (plan === undefined) {
        if (startsInheritedField(here)) return context.fail('INVALID_TOKEN', `${name} ${IN_INHERITED_FIELD}`);
      } else if (plan instanceof Instance) user = plan;
      else if (plan instanceof Host) {
        const search = plan.searchOf(wanted);
        if (search.sections.length) return resolve(input, plan, search, user, context);
        user = undefined;
      }
    }
    const fix = 'Make its section an entry of an enclosing model or objectOf';
    return context.fail('INVALID_TOKEN', `${name} is used where none of its sections is. ${fix}`);
  };
  const targets = wanted.map(({ field, token }) => ({ field: String(field.name), token }));
  return new Composite(name, { kind: 'instance', sections: targets }, () => run);
}

function resolve(
  input: unknown,
  host: Host,
  search: Search,
  user: Instance | undefined,
  context: Context,
): unknown {
  if (input === undefined && isAbsentField(context))
    return context.refuse({ reason: 'missing' }, 'the field is missing');
  if (!isId(input)) return notAnId(input, context);
  const id = String(input);
  let found: Entry | undefined;
  for (const { entries } of search.sections) {
    const entry = entries.get(id);
    if (entry && found) return refuseId(input, search, context);
    found ??= entry;
  }
  if (found) return host.refer(found, user, context);
  // The id may be in a section that cannot be read, and that section has an issue already.
  const unread = search.sections.find(({ failure }) => failure)?.failure;
  return unread ? host.failureForUser(unread, context) : refuseId(input, search, context);
}

/** Returns the failure for an id that no section has, or that several sections have. */
function refuseId(input: string | number, search: Search, reference: Context): Failure {
  const context = quotingContext(reference);
  const id = String(input);
  const { sections } = search;
  const { quoteInput } = context.messageSettings;
  const idText = quoteInput ? `the id ${quote(input)}` : 'this id';
  const owners = sections.filter(({ entries }) => entries.has(id));
  const names = namesOf((owners.length ? owners : sections).map(({ declaration }) => declaration));
  const ambiguous = `${idText} is ambiguous: each of ${names} has it`;
  if (owners.length) return context.refuse({ reason: 'ambiguousId', input }, ambiguous);
  search.ids ??= sections.flatMap(({ entries }) => [...entries.keys()]);
  const near = quoteInput ? nearTag(id, search.ids, context) : undefined;
  const unknown = `no entry of ${names} has ${idText}${didYouMean(near, '. ')}`;
  return context.refuse({ reason: 'unknownId', input }, unknown);
}

function namesOf(sections: readonly SectionDeclaration[]): string {
  return listText(sections.map(({ field }) => String(field.name)));
}
