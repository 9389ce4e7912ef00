// What `withId` and `refTo` note during a build, and how it is linked at the end: in two passes, with no recursion.
import { isClass, nameOf } from '../core/inspect';
import type { Class, Path } from '../core/types';
import { propertyOf } from '../core/values';
import type { Linker } from '../engine/build';
import type { Context } from '../engine/context';
import { countingTest } from '../engine/discarded';
import { Failure } from '../engine/outcome';
import { pathOf } from '../engine/place';
import { MAX_ISSUES, type Issue } from '../errors/build-error';
import { listText, pathText, quote } from '../errors/text';
import { inInputOrder } from './input-order';
import { Reference, type Id } from './reference';

/** One run of a `withId`. */
export interface Identified {
  readonly context: Context;
  /** Where the input has the id, as far as that is known. */
  readonly at: Path;
  /** The class that it counts for if the product is no instance of one. */
  readonly declared: Class | undefined;
  /** Whether its token has a `withId` inside, whose id a failure may hide. */
  readonly holdsIds: () => boolean;
  id: Id | undefined;
  product: unknown;
  failure: Failure | undefined;
}

/** One run of a `refTo`. */
interface Referrer {
  readonly context: Context;
  readonly wanted: { readonly type: Class; readonly optional: boolean };
  readonly reference: Reference;
}

/** An issue that is not yet worded, since most of a million would be dropped. */
interface Fault {
  readonly place: Context;
  readonly reason: 'unknownId' | 'ambiguousId' | 'repeated';
  readonly id: Id | undefined;
  /** `theId` names the id, as far as the settings allow. */
  message(theId: string): string;
}

/** The products of each class by the text of their id. */
type Index = Map<Class, Map<string, Identified>>;

export function linksOf({ state }: Context): Links {
  const { outermost } = state;
  return outermost.references instanceof Links ? outermost.references : (outermost.references = new Links());
}

class Links implements Linker {
  readonly #identified: Identified[] = [];
  readonly #referrers: Referrer[] = [];
  /** Notes a `withId` that has ended. One that failed counts only if its id is known. */
  identify(entry: Identified): void {
    if (entry.id !== undefined) this.#identified.push(entry);
  }

  refer(referrer: Referrer): void {
    this.#referrers.push(referrer);
  }

  link(failure: Failure | undefined, refused: number): Failure | undefined {
    const issues = failure?.issues ?? [];
    if (issues.length >= MAX_ISSUES) return failure;
    const counts = countingTest();
    const identified = this.#identified.filter(({ context }) => counts(context));
    const faults: Fault[] = [];
    const index = indexOf(identified, faults);
    const isDangling = danglingTest(identified, issues);
    let advice = this.#identified.length
      ? ''
      : '. Nothing in this build has an id: wrap the token that builds it in withId()';
    if (refused) advice = `. It may be that of an item that attempt() refused, ${refused} in all`;

    for (const { context: place, wanted, reference } of resolve(
      this.#referrers.filter(({ context }) => counts(context)),
      index,
      faults,
    )) {
      if (isDangling(wanted.type, reference.id))
        faults.push({
          place,
          reason: 'unknownId',
          id: reference.id,
          message: (theId) => `no ${nameOf(wanted.type)} has ${theId}${advice}`,
        });
    }
    if (!faults.length) return failure;

    const first = inInputOrder(faults, ({ place }) => place).slice(0, MAX_ISSUES);
    return new Failure([...issues, ...first.flatMap((fault) => failureOf(fault).issues)]);
  }
}

function failureOf(fault: Fault): Failure {
  const { place, reason, id } = fault;
  return place.refuse(
    reason === 'repeated' ? { reason } : { reason, input: id },
    fault.message(place.wording.quoteInput ? `the id ${quote(id)}` : 'this id'),
  );
}

/** A reference is not blamed for a part that failed, nor while it is unclear which ids there are. */
function danglingTest(
  identified: readonly Identified[],
  issues: readonly Issue[],
): (type: Class, id: Id) => boolean {
  const failed = identified.filter(({ failure }) => failure);
  const failedIds = new Set(failed.map(({ id }) => String(id)));
  // Only a `withId` with no other inside is sure to hide none. What a factory builds cannot be seen, so it must
  // also be one of the class that the reference wants.
  const sure = failed.filter(({ holdsIds }) => !holdsIds());
  const explained = new Set(sure.flatMap(({ failure }) => failure?.issues ?? []));
  const idsAreKnown = issues.every((issue) => explained.has(issue));
  const classes = [...new Set(sure.flatMap(({ declared }) => declared ?? []))];
  const related = (a: Class, b: Class): boolean =>
    a === b || a.prototype instanceof b || b.prototype instanceof a;
  return (type, id) =>
    idsAreKnown && !failedIds.has(String(id)) && classes.every((other) => related(type, other));
}

function indexOf(identified: readonly Identified[], faults: Fault[]): Index {
  const index: Index = new Map();
  const rivals = new Set<Identified>();
  for (const entry of identified) {
    if (entry.failure) continue;
    const [type, id] = [classOf(entry), String(entry.id)];
    let byId = index.get(type);
    if (!byId) index.set(type, (byId = new Map<string, Identified>()));
    const rival = byId.get(id);
    if (rival) rivals.add(rival).add(entry);
    else byId.set(id, entry);
  }
  // Parts end in any order. The one that comes first in the input keeps the id.
  const keepers = new Set<Identified>();
  for (const entry of inInputOrder(rivals, ({ context }) => context)) {
    const [type, id] = [classOf(entry), String(entry.id)];
    const keeper = index.get(type)?.get(id);
    if (!keeper || !keepers.has(keeper)) {
      keepers.add(entry);
      index.get(type)?.set(id, entry);
      continue;
    }
    faults.push({
      place: entry.context.inside(entry.at, entry.id),
      reason: 'repeated',
      id: entry.id,
      message: (theId) =>
        `${theId} is repeated: the ${nameOf(type)} at ${pathText(pathOf(keeper.context)) || 'the top'} has it too`,
    });
  }
  return index;
}

/** Links the references that it can, and gives the others. */
function resolve(referrers: readonly Referrer[], index: Index, faults: Fault[]): Referrer[] {
  const subclasses = new Map<Class, Class[]>();
  return referrers.filter(({ context: place, wanted, reference }) => {
    const [{ type, optional }, id] = [wanted, String(reference.id)];
    let found = index.get(type)?.get(id);
    if (!found) {
      const under =
        subclasses.get(type) ?? [...index.keys()].filter((other) => other.prototype instanceof type);
      subclasses.set(type, under);
      const types = under.filter((other) => index.get(other)?.has(id));
      found = types[0] && index.get(types[0])?.get(id);
      if (types.length > 1)
        faults.push({
          place,
          reason: 'ambiguousId',
          id: reference.id,
          message: (theId) => ambiguous(theId, types),
        });
    }
    if (found || optional) Reference.link(reference, found?.product);
    return !found && !optional;
  });
}

function classOf({ product, declared }: Identified): Class {
  if (declared && !(product instanceof declared)) return declared;
  // The prototype is asked, since data may have a field named "constructor".
  const type = propertyOf(Object.getPrototypeOf(Object(product)), 'constructor');
  return isClass(type) ? type : Object;
}

function ambiguous(theId: string, types: readonly Class[]): string {
  return `${theId} is ambiguous: each of ${listText(types.map(nameOf).sort())} has it`;
}
