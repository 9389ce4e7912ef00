// A table that says how each kind of token (`list`, `optional`, `field` and so on) behaves. To test for a behaviour,
// call `hasFact` instead of comparing `definition.kind` with a list of kinds.
import type { Definition, DefinitionOf, Kind } from './definition';

/**
 * The facts that can be true of a kind of token. A fact that is left out of a kind's row in `KINDS` is false. Below,
 * the "product" is the value that a token builds, and the "inner token" is the `X` in a token such as `optional(X)`.
 */
interface Facts {
  /** Passes its whole input to the inner token, as `optional` does. `field` and `listOf` pass only a piece of it. */
  readonly passesInputOn?: true;
  /** Returns the inner token's product, either unchanged (`optional`) or inside a container (`listOf`). */
  readonly holdsInnerProduct?: true;
  /**
   * Returns the product of its one inner token unchanged. It may also skip the inner token, as `optional` does for an
   * absent value.
   */
  readonly returnsInnerProduct?: true;
  /** Has a user's factory or no factory, so the library knows nothing about the token's input or product. */
  readonly isOpaque?: true;
  /** Has no input to check without calling a factory or a provider, or without the products of other tokens. */
  readonly isSkippedInDryRun?: true;
  /** Gets its product from user code, which the library cannot inspect. */
  readonly hasUnknownProduct?: true;
  /** Makes its product in a way that `toPlain` cannot reverse. */
  readonly cannotBeWritten?: true;
  /**
   * Can succeed for an absent value (`undefined`) even if the inner token refuses that value, as `optional` and
   * `attempt` can.
   */
  readonly handlesAbsent?: true;
  /** May succeed if the input is absent (`undefined`). */
  readonly acceptsAbsent?: true;
  /**
   * Treats `null` like `undefined`, as `optional(String)` does. The exception is an inner token that accepts `null`, as
   * in `optional(nullable(String))`.
   */
  readonly readsNullAsAbsent?: true;
  /** Always fails if the input is absent (`undefined`), whatever its inner tokens are. */
  readonly refusesAbsent?: true;
  /**
   * Says where its value comes from, as `field()` and `service()` do. An entry of a model or an `objectOf` with any
   * other kind of token reads the input field that has the entry's name.
   */
  readonly namesItsSource?: true;
  /** Builds `definition.token` from one field of the input. */
  readonly readsField?: true;
  /**
   * Names the input keys that it reads, as `field('id', X)` and `objectOf` do. A wrapper such as `optional(X)` names no
   * keys, and reads whichever keys `X` reads.
   */
  readonly declaresKeys?: true;
  /**
   * Must be written inside `field()`, because it applies to the field's value: `field('a', optional(X))`, not
   * `optional(field('a', X))`.
   */
  readonly goesInsideField?: true;
  /** May wrap a `writeOnly()` token, as in `optional(writeOnly(String))`. Other kinds, such as `listOf`, refuse to. */
  readonly mayHoldWriteOnly?: true;
  /** Builds `definition.token` once for each item. */
  readonly isCollection?: true;
  /**
   * Never accepts an object with fields as input, like `Number` or `listOf`. If such a token is given a whole object,
   * the user probably forgot a `field()` around the token.
   */
  readonly refusesObjects?: true;
  /** Converts an inner token's product to another value, as `codec` and `pipe` do. */
  readonly transformsProduct?: true;
  /**
   * May find its inner tokens after it was created, as `lazy` and `subtypeOf` do. So it can end up containing itself.
   */
  readonly mayFormLoop?: true;
  /**
   * May be among its own inner tokens, at any depth, even without a `lazy`. For example, a choice can get a variant that
   * holds the choice.
   */
  readonly mayHoldItself?: true;
}

const WRAPPER = { passesInputOn: true, holdsInnerProduct: true } as const;
const TRANSPARENT = { ...WRAPPER, returnsInnerProduct: true } as const;
const OPAQUE = {
  acceptsAbsent: true,
  isOpaque: true,
  isSkippedInDryRun: true,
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
  service: { acceptsAbsent: true, readsNullAsAbsent: true, namesItsSource: true, isSkippedInDryRun: true },
  ref: { refusesAbsent: true, refusesObjects: true, isSkippedInDryRun: true },
  instance: { refusesAbsent: true, refusesObjects: true, cannotBeWritten: true },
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
  object: { refusesAbsent: true, declaresKeys: true, mayHoldItself: true },
  parts: { refusesAbsent: true, declaresKeys: true, mayHoldItself: true },
  lazy: { returnsInnerProduct: true, mayFormLoop: true },
  choice: { declaresKeys: true, mayFormLoop: true, mayHoldItself: true },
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
