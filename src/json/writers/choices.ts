// The writer of a choice: a `oneOf`, or a class family (a base class whose subclass is chosen by a tag). The value's
// class or tag usually identifies the variant. If several variants could have built the value, each is tried, and the
// first whose data would rebuild the whole value is used.
import { tagPathOf, type ChoiceDefinition, type Resolver } from '../../core/definition';
import { isClass, isTag, nameOf } from '../../core/inspect';
import { isObject, propertyOf } from '../../core/values';
import { listText, typeText } from '../../errors/text';
import { graphOf } from '../../queries/token-graph';
import { dataWith, isContainer, merged } from './json-data';
import { Trials, type ChosenVariant } from './trials';
import { holdsTagOf, tagIn, variantsInOrder, type Variant } from './variants';
import { Unwritable } from './unwritable';
import type { Write, Writers, Writing } from './writing';

/** The variants that may have built a value. */
interface Shortlist {
  /** The variants that the value may be written as, in order of preference. */
  readonly candidates: readonly Variant[];
  /**
   * The candidates that are codecs and that match neither the value's class nor its tag. Such a codec is used only if
   * encoding and then decoding gives the value back.
   */
  readonly unconfirmed?: readonly Variant[];
  /**
   * Variants that may have built the value, but cannot be chosen because the value does not hold their tag. If a rival
   * would keep more of the value than the best candidate, the value is refused instead of losing data.
   */
  readonly rivals?: readonly Variant[];
}

export function choiceWriter(choice: ChoiceDefinition, writers: Writers): Write {
  return new ChoiceWriter(choice, writers).write;
}

class ChoiceWriter {
  readonly #variants: readonly Variant[];
  readonly #fallback: Variant | undefined;
  readonly #withUnnamedProducts: readonly Variant[];
  readonly #byTag = new Map<string, Variant>();
  readonly #byPrototype = new Map<unknown, Shortlist>();
  readonly #tagKey: string | undefined;
  #hasPatch: boolean | undefined;

  constructor(
    private readonly choice: ChoiceDefinition,
    private readonly writers: Writers,
  ) {
    const variants = (this.#variants = variantsInOrder(choice, writers));
    this.#tagKey = tagPathOf(choice)?.[0]?.toString();
    this.#fallback = choice.fallback && variants.at(-1);
    this.#withUnnamedProducts = variants.filter(({ hasUnnamedProducts }) => hasUnnamedProducts);
    const byClass = new Map<Variant['classes'][number], Variant[]>();
    for (const variant of variants) {
      for (const tag of variant.tags) this.#byTag.set(String(tag), variant);
      for (const type of new Set(variant.classes)) byClass.set(type, [...(byClass.get(type) ?? []), variant]);
    }
    const codecs = variants.filter(({ encodes }) => encodes);
    for (const [type, named] of byClass) {
      const unconfirmed = codecs.filter((variant) => !named.includes(variant));
      // A codec may also build instances of this class, as when it migrates another version of the data. Prefer the
      // class's own variants, and put a codec ahead of them only if its tag is a higher version number.
      const isVersion = (variant: Variant): boolean =>
        named.includes(variant) || typeof variant.tags[0] === 'number';
      const preferred = unconfirmed.length
        ? variants.filter((each) => isVersion(each) && (named.includes(each) || each.encodes))
        : named;
      this.#byPrototype.set(type.prototype, {
        candidates: [...new Set([...preferred, ...unconfirmed])],
        unconfirmed,
      });
    }
  }

  readonly write: Write = (value, writing) => {
    const shortlist = this.#shortlistByClass(value, writing) ?? this.#shortlistByTag(value);
    const { candidates, unconfirmed, rivals } = shortlist;
    const first = candidates[0];
    if (!first) return this.#refuseValue(value, writing);
    if (candidates.length === 1 && !unconfirmed?.length && !rivals?.length)
      return this.#writeAs(first, value, writing);
    const trials = Trials.of(writing);
    const earlier = trials.reuse(this, value);
    if (earlier)
      return earlier.dependsOnPosition
        ? this.#writeAs(earlier.variant, value, writing)
        : writing.accept(earlier.written);
    const open = trials.begin(this, value);
    const { mode } = writing;
    if (this.#containsPatch()) writing.changeMode({ countsUndefinedKeys: true });
    try {
      return writing.accept(trials.succeed(open, this.#tryEach(shortlist, value, trials, writing)));
    } catch (thrown) {
      trials.fail(open, thrown);
      throw thrown;
    } finally {
      writing.restoreMode(mode);
    }
  };

  #containsPatch(): boolean {
    return (this.#hasPatch ??= graphOf(
      this.#variants.map(({ token }) => token),
      this.writers.resolver,
    ).some(({ definition }) => definition.kind === 'object' && definition.partial));
  }

  #shortlistByClass(value: unknown, writing: Writing): Shortlist | undefined {
    if (!isObject(value)) return undefined;
    const own: unknown = Object.getPrototypeOf(value);
    for (let prototype = own; prototype; prototype = Object.getPrototypeOf(prototype)) {
      const shortlist = this.#byPrototype.get(prototype);
      if (!shortlist) continue;
      if (prototype !== own) assertNoEntryIsLost(own, prototype, this.writers.resolver, writing);
      const { candidates } = shortlist;
      const held =
        candidates.length > 1 && typeof this.choice.by !== 'function' ? this.#variantIn(value) : undefined;
      return held && candidates.includes(held)
        ? { ...shortlist, candidates: withFirst(held, candidates) }
        : shortlist;
    }
    return undefined;
  }

  #shortlistByTag(value: unknown): Shortlist {
    const held = this.#variantIn(value);
    const variants = this.#withUnnamedProducts;
    // `by` is a function that was written for raw input, but here it was called on a built value. Its answer may be
    // wrong, so try that variant first and keep the others as candidates.
    if (typeof this.choice.by === 'function')
      return { candidates: held ? withFirst(held, variants) : variants };
    if (held) {
      const others = variants.filter((variant) => variant !== held && variant.mayHoldOtherTag);
      const candidates = others.filter((variant) => variant === this.#fallback || holdsTagOf(variant, value));
      const rivals = others.filter(
        (variant) => !candidates.includes(variant) && !hasOtherTag(variant, value),
      );
      return { candidates: [held, ...candidates], rivals };
    }
    const isConfirmed = (variant: Variant): boolean =>
      variant === this.#fallback || holdsTagOf(variant, value);
    const others = variants.filter((variant) => !isConfirmed(variant));
    return {
      candidates: variants.filter((variant) => isConfirmed(variant) || variant.encodes),
      unconfirmed: others.filter(({ encodes }) => encodes),
      rivals: others.filter(({ encodes }) => !encodes),
    };
  }

  /**
   * Writes the value as each candidate, and returns the candidate that drops the least of the value. Dropping
   * properties is not an error, because users may pass an object that has more properties than its `objectOf` declares.
   */
  #tryEach(
    { candidates, unconfirmed = [], rivals = [] }: Shortlist,
    value: unknown,
    trials: Trials,
    writing: Writing,
  ): ChosenVariant {
    let best: ChosenVariant | undefined;
    const failures = new Map<Variant, Unwritable>();
    for (const variant of candidates) {
      trials.next();
      const measured = writing.measure(this.#writeAs.bind(this, variant), value);
      // The writer of a service accepts any value, but building its data always gives the service. So unless the value
      // really is a service, this variant would lose all of the value.
      const written =
        variant.isService && !writing.isService(value) ? { ...measured, losses: Infinity } : measured;
      if (written.data instanceof Unwritable) failures.set(variant, written.data);
      else if (!written.losses) return { variant, written };
      else if (!unconfirmed.includes(variant) && (!best || written.losses < best.written.losses))
        best = { variant, written };
    }
    if (!best) {
      const confirmed = [...failures].flatMap(([variant, reason]) =>
        unconfirmed.includes(variant) ? [] : [reason],
      );
      const reasons = confirmed.length ? confirmed : [...failures.values()];
      // A `'mismatch'` only says that the value belongs to another variant, so prefer to report any other failure.
      const failure = reasons.find(({ fault }) => fault !== 'mismatch') ?? reasons[0];
      if (failure) throw failure;
      return this.#refuseValue(value, writing);
    }
    for (const rival of new Set([...rivals, ...failures.keys()])) {
      trials.next();
      const { data, losses } = writing.measure(rival.write, value);
      if (data instanceof Unwritable ? data.fault !== 'mismatch' : losses < best.written.losses)
        writing.refuse(
          `to write the value as ${nameOf(best.variant.token)} would lose a part of it, and it may be ${nameOf(rival.token)}. A variant that is no class must hold its tag, and be serializable`,
        );
    }
    return best;
  }

  /**
   * Writes the value as the variant, and adds the tag if the data lacks it. Refuses the value if a build of the data
   * would choose a different variant.
   */
  #writeAs(variant: Variant, value: unknown, writing: Writing): unknown {
    const { choice } = this;
    const at = tagPathOf(choice);
    const outer = writing.enclosing;
    if (this.#tagKey !== undefined) writing.enclosing = { outer, tagKey: this.#tagKey };
    let data = variant.write(value, writing);
    writing.enclosing = outer;

    const firstTag = variant.tags[0];
    // A `by` function may choose the variant by a write-only field, such as a password. The data lacks those fields, so
    // call the function on a copy that has them.
    const input = at ? undefined : variant.withWriteOnly(data, value);
    const writtenTag = tagIn(choice, input ?? data);
    if (firstTag !== undefined && writtenTag === firstTag) return data;
    if (at && (data === undefined || isContainer(data)) && writtenTag === undefined) {
      const heldTag = variant.classes.length || variant.hidesTag ? undefined : tagIn(choice, value);
      const keepsHeldTag = isTag(heldTag) && (this.#variantIn(value) ?? this.#fallback) === variant;
      data = merged(dataWith(at, keepsHeldTag ? heldTag : firstTag), data);
    }
    if ((this.#variantIn(input ?? data) ?? this.#fallback)?.token !== variant.token)
      writing.refuse(
        `what ${nameOf(variant.token)} writes has no tag that chooses it again. Correct the tag that the value holds`,
      );
    return data;
  }

  #variantIn(data: unknown): Variant | undefined {
    const tag = tagIn(this.choice, data);
    return isTag(tag) ? this.#byTag.get(String(tag)) : undefined;
  }

  #refuseValue(value: unknown, writing: Writing): never {
    const fix = this.#withUnnamedProducts.length
      ? 'A variant that is no class must hold its tag'
      : 'Give its class a tag, as with @variant';
    const names = this.#variants.map(({ token }) => nameOf(token));
    return writing.refuse(
      `${typeText(value)} is none of the variants ${listText(names)}. ${fix}`,
      isObject(value) && this.#withUnnamedProducts.length ? 'value' : 'mismatch',
    );
  }
}

function withFirst(first: Variant, variants: readonly Variant[]): Variant[] {
  return [first, ...variants.filter((variant) => variant !== first)];
}

/**
 * Returns whether the value cannot be from this variant: the variant stores its tag in a property, but that property of
 * the value does not hold one of the variant's tags.
 */
function hasOtherTag(variant: Variant, value: unknown): boolean {
  return variant.tagEntries.length > 0 && !holdsTagOf(variant, value);
}

/**
 * Checks an instance of a subclass that is not a variant itself, and so is about to be written as its parent class.
 * Refuses the instance if the subclass has an entry that the parent lacks. `own` and `parent` are the two prototypes.
 */
function assertNoEntryIsLost(own: unknown, parent: unknown, resolver: Resolver, writing: Writing): void {
  const [type, variant] = [own, parent].map((prototype) => propertyOf(prototype, 'constructor'));
  const [sub, base] = [type, variant].map((each) =>
    isClass(each) ? resolver.resolve(each).definition : undefined,
  );
  if (sub?.kind !== 'object' || base?.kind !== 'object') return;
  const names = new Set([...base.entries, ...base.computed].map(({ name }) => name));
  if (sub.entries.some(({ name }) => !names.has(name)))
    writing.refuse(
      `${nameOf(type)} is no variant, and to write it as ${nameOf(variant)} would lose entries. Give it a tag of its own`,
    );
}
