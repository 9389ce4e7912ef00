// What `withId` and `refTo` note during a build, and how it is linked at the end: in two passes, with no recursion.
import { isClass, nameOf } from '../core/inspect';
import type { Class, Path } from '../core/types';
import { propertyOf } from '../core/values';
import type { Linker } from '../engine/build';
import type { Context } from '../engine/context';
import { Failure } from '../engine/outcome';
import { pathOf, type Place } from '../engine/place';
import { MAX_ISSUES, type Issue } from '../errors/build-error';
import { listText, pathText, quote } from '../errors/text';
import { InputOrder } from './input-order';
import { Reference, type Id } from './reference';

/** One run of a `withId`. */
export interface Identified {
  readonly context: Context;
  /** Where the input has the id, as far as that is known. */
  readonly at: Path;
  /** The class that it counts for if the product is no instance of one. */
  readonly declared: Class | undefined;
  id: Id | undefined;
  product: unknown;
  built: boolean;
}

/** One run of a `refTo`. */
interface Referrer {
  readonly context: Context;
  readonly wanted: { readonly type: Class; readonly optional: boolean };
  readonly reference: Reference;
}

/** An issue that is not yet worded, since most of a million would be dropped. */
interface Fault {
  readonly place: Place;
  message(): string;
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
  readonly #discarded = new Set<Place>();
  /** The issues of parts whose id is known. Any other issue may hide an id. */
  readonly #underKnownIds = new Set<Issue>();
  readonly #order = new InputOrder();

  built(entry: Identified, product: unknown): unknown {
    entry.built = true;
    this.#identified.push(entry);
    return (entry.product = product);
  }

  failed(entry: Identified, failure: Failure): Failure {
    if (entry.id === undefined) return failure;
    this.#identified.push(entry);
    for (const issue of failure.issues) this.#underKnownIds.add(issue);
    return failure;
  }

  refer(referrer: Referrer): void {
    this.#referrers.push(referrer);
  }

  discard(place: Place): void {
    this.#discarded.add(place);
  }

  link(failure: Failure | undefined): Failure | undefined {
    const issues = failure?.issues ?? [];
    if (issues.length >= MAX_ISSUES) return failure;
    const faults: Fault[] = [];
    const identified = this.#kept(this.#identified);
    const index = this.#index(identified, faults);
    // A reference is not blamed for a part that failed, nor while it is unclear which ids there are.
    const failedIds = new Set(identified.filter(({ built }) => !built).map(({ id }) => String(id)));
    const idsAreKnown = issues.every((issue) => this.#underKnownIds.has(issue));
    this.#resolve(index, faults, (id) => idsAreKnown && !failedIds.has(id));
    if (!faults.length) return failure;

    const found = this.#order.first(faults, MAX_ISSUES).map((fault): Issue => ({
      code: 'INVALID_INPUT',
      path: pathOf(fault.place),
      message: fault.message(),
    }));
    return new Failure([...issues, ...found]);
  }

  #kept<T extends { readonly context: Place }>(notes: readonly T[]): readonly T[] {
    if (!this.#discarded.size) return notes;
    return notes.filter(({ context }) => {
      for (let place: Place | undefined = context; place; place = place.parent)
        if (this.#discarded.has(place)) return false;
      return true;
    });
  }

  #index(identified: readonly Identified[], faults: Fault[]): Index {
    const index: Index = new Map();
    for (const entry of identified) {
      if (!entry.built) continue;
      const [type, id] = [classOf(entry), String(entry.id)];
      let byId = index.get(type);
      if (!byId) index.set(type, (byId = new Map<string, Identified>()));
      const rival = byId.get(id);
      // Parts end in any order. The one that comes first in the input keeps the id.
      const repeat = rival && (this.#order.compare(rival.context, entry.context) <= 0 ? entry : rival);
      if (repeat !== entry) byId.set(id, entry);
      if (!repeat) continue;
      const firstPath = (): string => pathText(pathOf(index.get(type)?.get(id)?.context ?? entry.context));
      faults.push({
        place: repeat.context.inside(repeat.at, repeat.id),
        message: () =>
          `the id ${quote(repeat.id)} is repeated: the ${nameOf(type)} at ${firstPath() || 'the top'} has it too`,
      });
    }
    return index;
  }

  #resolve(index: Index, faults: Fault[], isDangling: (id: string) => boolean): void {
    const subclasses = new Map<Class, Class[]>();
    for (const { context: place, wanted, reference } of this.#kept(this.#referrers)) {
      const [{ type, optional }, id] = [wanted, String(reference.id)];
      let found = index.get(type)?.get(id);
      if (!found) {
        const under =
          subclasses.get(type) ?? [...index.keys()].filter((other) => other.prototype instanceof type);
        subclasses.set(type, under);
        const types = under.filter((other) => index.get(other)?.has(id));
        found = types[0] && index.get(types[0])?.get(id);
        if (types.length > 1) faults.push({ place, message: () => ambiguous(reference.id, types) });
      }
      if (found || optional) Reference.link(reference, found?.product);
      else if (isDangling(id))
        faults.push({ place, message: () => `no ${nameOf(type)} has the id ${quote(reference.id)}` });
    }
  }
}

function classOf({ product, declared }: Identified): Class {
  if (declared && !(product instanceof declared)) return declared;
  // The prototype is asked, since data may have a field named "constructor".
  const type = propertyOf(Object.getPrototypeOf(Object(product)), 'constructor');
  return isClass(type) ? type : Object;
}

function ambiguous(id: Id, types: readonly Class[]): string {
  return `the id ${quote(id)} is ambiguous: each of ${listText(types.map(nameOf).sort())} has it`;
}
