// The table of facts about each kind of token. Use `hasFact` instead of comparing a kind with a list of kinds.
import type { Definition, DefinitionOf, Kind } from './definition';

/** The facts that a row can state. A fact that a row leaves out is false. */
interface Facts {
  /** Passes its whole input to `definition.token`, rather than a field or an item of the input. */
  readonly passesInputOn?: true;
  /** Returns the product of `definition.token`, either unchanged or inside a container. */
  readonly holdsInnerProduct?: true;
  /** Has a single inner token, and returns that token's product unchanged whenever it builds that token. */
  readonly returnsInnerProduct?: true;
  /** Has no inner token that the library can see, so nothing is known of its input or its product. */
  readonly isOpaque?: true;
  /** Gets its product from user code, which the library cannot inspect. */
  readonly hasUnknownProduct?: true;
  /** Makes its product in a way that `toPlain` cannot reverse. */
  readonly cannotBeWritten?: true;
  /** Returns a product of its own for an absent value, so the inner token does not have to accept an absent value. */
  readonly handlesAbsent?: true;
  /** May succeed for an absent value. */
  readonly acceptsAbsent?: true;
  /** Returns the same product for `null` as for an absent value, unless the inner token accepts `null`. */
  readonly readsNullAsAbsent?: true;
  /** Fails for an absent value, whatever tokens are inside. */
  readonly refusesAbsent?: true;
  /** Specifies where its value comes from. As an entry, it is not wrapped in a `field` with the entry's name. */
  readonly namesItsSource?: true;
  /** Builds `definition.token` from one field of the input. */
  readonly readsField?: true;
  /** Determines which keys of its input are read, instead of leaving that to its inner tokens. */
  readonly declaresKeys?: true;
  /** Acts on a field's value, and so must be written inside `field()` and not around it. */
  readonly goesInsideField?: true;
  /** May wrap the `writeOnly()` of an entry. Every other kind refuses a write-only inner token. */
  readonly mayHoldWriteOnly?: true;
  /** Builds `definition.token` once for each item. */
  readonly isCollection?: true;
  /** Always refuses an object with fields, so a `field()` was probably forgotten if it gets such an object. */
  readonly refusesObjects?: true;
  /** Passes the product of an inner token through further code. */
  readonly transformsProduct?: true;
  /** Looks up its inner tokens after it is created, so it can be part of a cycle of tokens. */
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

/** The union of the kinds whose row has the fact. */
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
