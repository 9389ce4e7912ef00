// The facts about each kind of token. Code that asks "is this one of these kinds?" asks this table.
import type { Definition, DefinitionOf, Kind } from './definition';

/** The facts that a row can state. A fact that a row leaves out is false. */
interface Facts {
  /** Passes its input to `definition.token`, and takes no step into the input first. */
  readonly passesInputOn?: true;
  /** Returns the product of `definition.token`, either unchanged or inside a container. */
  readonly holdsInnerProduct?: true;
  /** Has a single inner token, and returns that token's product unchanged whenever it builds that token. */
  readonly returnsInnerProduct?: true;
  /** Has no inner token that the library can see, so nothing is known of its input or its product. */
  readonly isOpaque?: true;
  /** Leaves its product to code that the library cannot see into. */
  readonly hasUnknownProduct?: true;
  /** Makes its product in a way that `toPlain` cannot reverse. */
  readonly cannotBeWritten?: true;
  /** Gives a product of its own for an absent value, so that the inner token is not asked for a product. */
  readonly handlesAbsent?: true;
  /** May succeed for an absent value. */
  readonly acceptsAbsent?: true;
  /** Gives the same product for `null` as for an absent value, unless the inner token takes `null`. */
  readonly readsNullAsAbsent?: true;
  /** Fails for an absent value, whatever tokens are inside. */
  readonly refusesAbsent?: true;
  /** Says where its value comes from. As an entry, such a token is not given the field of the entry's name. */
  readonly namesItsSource?: true;
  /** Builds `definition.token` from one field of the input. */
  readonly readsField?: true;
  /** Decides which keys of its input are read, and does not leave that to the tokens inside. */
  readonly declaresKeys?: true;
  /** Acts on a field's value, and so must be written inside `field()` and not around it. */
  readonly goesInsideField?: true;
  /** May stand between an entry and its `writeOnly()`. Every other kind refuses a write-only token inside. */
  readonly mayHoldWriteOnly?: true;
  /** Builds `definition.token` once for each item. */
  readonly isCollection?: true;
  /** Always refuses an object with fields, so a `field()` was probably forgotten if it gets such an object. */
  readonly refusesObjects?: true;
  /** Passes the product of an inner token through further code. */
  readonly transformsProduct?: true;
  /** Finds its inner tokens late, and so can lead back to a token that was made earlier. */
  readonly mayFormLoop?: true;
}

const WRAPPER = { passesInputOn: true, holdsInnerProduct: true } as const;
const TRANSPARENT = { ...WRAPPER, returnsInnerProduct: true } as const;
const OPAQUE = {
  acceptsAbsent: true,
  isOpaque: true,
  hasUnknownProduct: true,
  cannotBeWritten: true,
} as const;
const FALLBACK = { ...TRANSPARENT, handlesAbsent: true, acceptsAbsent: true } as const;
const FIELD = {
  returnsInnerProduct: true,
  holdsInnerProduct: true,
  namesItsSource: true,
  readsField: true,
  declaresKeys: true,
} as const;
const COLLECTION = { holdsInnerProduct: true, refusesAbsent: true, isCollection: true } as const;

const KINDS = {
  missing: OPAQUE,
  factory: OPAQUE,
  scalar: { refusesAbsent: true, refusesObjects: true },
  schema: { declaresKeys: true },
  service: { acceptsAbsent: true, readsNullAsAbsent: true, namesItsSource: true },
  ref: { refusesAbsent: true, refusesObjects: true },
  alias: { ...TRANSPARENT, mayHoldWriteOnly: true },
  writeOnly: { ...TRANSPARENT, mayHoldWriteOnly: true },
  sameInput: { ...TRANSPARENT, namesItsSource: true, mayHoldWriteOnly: true },
  text: TRANSPARENT,
  optional: { ...FALLBACK, readsNullAsAbsent: true, goesInsideField: true, mayHoldWriteOnly: true },
  default: { ...FALLBACK, readsNullAsAbsent: true, goesInsideField: true, mayHoldWriteOnly: true },
  nullable: { ...TRANSPARENT, goesInsideField: true, mayHoldWriteOnly: true },
  attempt: { ...WRAPPER, handlesAbsent: true, acceptsAbsent: true },
  list: { ...COLLECTION, refusesObjects: true },
  record: COLLECTION,
  field: { ...FIELD, refusesAbsent: true, mayHoldWriteOnly: true },
  inherited: { ...FIELD, acceptsAbsent: true, mayHoldWriteOnly: true },
  codec: { hasUnknownProduct: true, passesInputOn: true, transformsProduct: true },
  withId: { ...WRAPPER, refusesAbsent: true },
  pipe: { transformsProduct: true },
  construct: { hasUnknownProduct: true, cannotBeWritten: true },
  builder: { hasUnknownProduct: true, cannotBeWritten: true, declaresKeys: true },
  object: { refusesAbsent: true, declaresKeys: true },
  parts: { refusesAbsent: true, declaresKeys: true },
  lazy: { returnsInnerProduct: true, mayFormLoop: true },
  choice: { declaresKeys: true, mayFormLoop: true },
} as const satisfies Record<Kind, Facts>;

type KindsWith<Fact extends keyof Facts> = {
  [K in Kind]: (typeof KINDS)[K] extends Record<Fact, true> ? K : never;
}[Kind];

/** Returns whether the definition's kind has the fact, and narrows the definition to the kinds that have it. */
export function hasFact<Fact extends keyof Facts>(
  definition: Definition | undefined,
  fact: Fact,
): definition is DefinitionOf<KindsWith<Fact>> {
  return definition !== undefined && fact in KINDS[definition.kind];
}
