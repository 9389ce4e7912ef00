// Collects the ids from `withId` and the references from `refTo` during a build. When the build ends, a first pass
// indexes the objects by id, and a second pass points each reference at its object. Neither pass is recursive.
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

/** The record of one run of a `withId` token. */
export interface ObjectWithId {
  readonly context: Context;
  /**
   * The path of the id within the object's input, such as `['id']` for `withId(field('id', String), User)`. A repeated
   * id is reported at this path. It is empty if the id token does not read a known field.
   */
  readonly at: Path;
  /**
   * The class that the `withId` token builds, if known. A product is normally indexed under its actual class, but a
   * product that is not an instance of `declared`, such as a plain object, is indexed under `declared`.
   */
  readonly declared: Class | undefined;
  /**
   * Returns whether the token passed to this `withId` contains another `withId`. If so, a failure of this object may
   * mean that the ids of nested objects were never recorded.
   */
  readonly holdsIds: () => boolean;
  id: Id | undefined;
  product: unknown;
  failure: Failure | undefined;
}

/** The record of one run of a `refTo` token. */
interface Referrer {
  readonly context: Context;
  readonly wanted: { readonly type: Class; readonly optional: boolean };
  readonly reference: Reference;
}

/**
 * A problem with an id or a reference. Its message is formatted on demand, because a build may have a million such
 * problems, and only the first `MAX_ISSUES` are reported.
 */
interface Fault {
  readonly place: Context;
  readonly reason: 'unknownId' | 'ambiguousId' | 'repeated';
  readonly id: Id | undefined;
  /** Returns the message. `idText` is "the id …", or "this id" if `quoteInput` is off. */
  message(idText: string): string;
}

/** The `withId` records, by class and then by the id as a string. */
type Index = Map<Class, Map<string, ObjectWithId>>;

/** Returns the ids and references of the outermost build, creating the collection on first use. */
export function linksOf({ state }: Context): Links {
  const { outermost } = state;
  return outermost.references instanceof Links ? outermost.references : (outermost.references = new Links());
}

class Links implements Linker {
  readonly #identified: ObjectWithId[] = [];
  readonly #referrers: Referrer[] = [];
  /** Records a `withId` that has finished. A failed `withId` is recorded only if its id is known. */
  identify(entry: ObjectWithId): void {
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
    const index = indexById(identified, faults);
    const isDangling = createDanglingTest(identified, issues);
    let advice = this.#identified.length
      ? ''
      : '. Nothing in this build has an id: wrap the token that builds it in withId()';
    if (refused) advice = `. It may be that of an item that attempt() refused, ${refused} in all`;

    for (const { context: place, wanted, reference } of linkReferences(
      this.#referrers.filter(({ context }) => counts(context)),
      index,
      faults,
    )) {
      if (isDangling(wanted.type, reference.id))
        faults.push({
          place,
          reason: 'unknownId',
          id: reference.id,
          message: (idText) => `no ${nameOf(wanted.type)} has ${idText}${advice}`,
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
    fault.message(place.messageSettings.quoteInput ? `the id ${quote(id)}` : 'this id'),
  );
}

/**
 * Returns a function that decides whether to report an unresolved reference as an unknown id. When the build has other
 * issues, the target may be in the input, but have failed to build or never have been reached. "No User has the id 7"
 * would then be misleading, so the function returns false.
 */
function createDanglingTest(
  identified: readonly ObjectWithId[],
  issues: readonly Issue[],
): (type: Class, id: Id) => boolean {
  const failed = identified.filter(({ failure }) => failure);
  const failedIds = new Set(failed.map(({ id }) => String(id)));
  // When part of the input fails to build, the `withId` tokens inside that part may never run, so their ids are
  // unknown. A failure is harmless if it belongs to a `withId` whose own id was read and whose token has no nested
  // `withId` (a "leaf"). All ids are known only if every issue of the build comes from such a leaf.
  const failedLeaves = failed.filter(({ holdsIds }) => !holdsIds());
  const explained = new Set(failedLeaves.flatMap(({ failure }) => failure?.issues ?? []));
  const idsAreKnown = issues.every((issue) => explained.has(issue));
  // A leaf's factory can still create ids with `context.build`, which `holdsIds` cannot see. For example, a failed
  // `Team` might have built the `User` that a reference wants. So the reference is reported only if the class of every
  // failed leaf is the wanted class, a subclass of it or a superclass of it.
  const classes = [...new Set(failedLeaves.flatMap(({ declared }) => declared ?? []))];
  const related = (a: Class, b: Class): boolean =>
    a === b || a.prototype instanceof b || b.prototype instanceof a;
  return (type, id) =>
    idsAreKnown && !failedIds.has(String(id)) && classes.every((other) => related(type, other));
}

/** Indexes the successful products by class and id, and adds a fault for each duplicate id. */
function indexById(identified: readonly ObjectWithId[], faults: Fault[]): Index {
  const index: Index = new Map();
  const duplicates = new Set<ObjectWithId>();
  for (const entry of identified) {
    if (entry.failure) continue;
    const [type, id] = [classOf(entry), String(entry.id)];
    let byId = index.get(type);
    if (!byId) index.set(type, (byId = new Map<string, ObjectWithId>()));
    const existing = byId.get(id);
    if (existing) duplicates.add(existing).add(entry);
    else byId.set(id, entry);
  }
  // Of several objects with the same id, the first in the input keeps the id, and the others are reported. Sort them
  // first, because an async build may have recorded them in any order.
  const firstOwners = new Set<ObjectWithId>();
  for (const entry of inInputOrder(duplicates, ({ context }) => context)) {
    const [type, id] = [classOf(entry), String(entry.id)];
    const owner = index.get(type)?.get(id);
    if (!owner || !firstOwners.has(owner)) {
      firstOwners.add(entry);
      index.get(type)?.set(id, entry);
      continue;
    }
    faults.push({
      place: entry.context.inside(entry.at, entry.id),
      reason: 'repeated',
      id: entry.id,
      message: (idText) =>
        `${idText} is repeated: the ${nameOf(type)} at ${pathText(pathOf(owner.context)) || 'the top'} has it too`,
    });
  }
  return index;
}

/** Links each reference that has a target or is optional, and returns the remaining references. */
function linkReferences(referrers: readonly Referrer[], index: Index, faults: Fault[]): Referrer[] {
  const subclasses = new Map<Class, Class[]>();
  return referrers.filter(({ context: place, wanted, reference }) => {
    const [{ type, optional }, id] = [wanted, String(reference.id)];
    let found = index.get(type)?.get(id);
    if (!found) {
      const candidates =
        subclasses.get(type) ?? [...index.keys()].filter((other) => other.prototype instanceof type);
      subclasses.set(type, candidates);
      const types = candidates.filter((other) => index.get(other)?.has(id));
      found = types[0] && index.get(types[0])?.get(id);
      if (types.length > 1)
        faults.push({
          place,
          reason: 'ambiguousId',
          id: reference.id,
          message: (idText) => ambiguous(idText, types),
        });
    }
    if (found || optional) Reference.link(reference, found?.product);
    return !found && !optional;
  });
}

function classOf({ product, declared }: ObjectWithId): Class {
  if (declared && !(product instanceof declared)) return declared;
  // Read `constructor` from the prototype, because the data may have its own field with that name.
  const type = propertyOf(Object.getPrototypeOf(Object(product)), 'constructor');
  return isClass(type) ? type : Object;
}

function ambiguous(idText: string, types: readonly Class[]): string {
  return `${idText} is ambiguous: each of ${listText(types.map(nameOf).sort())} has it`;
}
